import { baseCpiFaults } from '../../market/base-cpi.js';
import { isImplausibleMove } from '../../market/cpi-history.js';
import { formatMonth } from '../../market/dates.js';
import type { Input } from '../../market/events.js';
import { InputError } from '../../market/input-error.js';
import { createMarkets, type Market, marketNamed, type Markets } from '../../market/market.js';
import type { Bond, CpiMonth, ReferenceData } from '../../market/reference-data.js';
import { Contents, type Context } from './contents.js';
import { checkedCpi } from './formats/cpi.js';
import { readGrid, readSheets } from './formats/recognise.js';
import type { ReadingHints } from './hints.js';
import { mergeStreams, mergeTables } from './merge.js';
import { openFile, openTables } from './open/open-file.js';
import type { TickLine } from './open/tick-lines.js';
import { stopAtFault } from './table.js';
import { readPositions } from './positions/positions.js';

// A file is read in three stages. `open/` turns its bytes into a grid of text. `headers.ts` finds
// the header and makes a Table. `formats/` and `positions/` work out what the columns mean, with
// `cells/` to read single dates, numbers and names.

export type { ReadingHints } from './hints.js';
export { readPositions };

export interface ReadOptions extends ReadingHints {
  /** The built-in ones by default. */
  readonly markets?: Markets;
  /** The market of tables that do not say, and of the reference data: `us` by default. */
  readonly market?: Market | string;
}

export interface ReferenceOptions extends ReadOptions {
  /** Told of unused columns and the like. */
  readonly onNote?: (note: string) => void;
}

export interface Files {
  /** Batches merged by time, to be read once. No End event follows: the last step stays open. */
  readonly inputs: AsyncIterable<Input[]>;
  /** The bonds and CPI found among the files. */
  readonly reference: ReferenceData;
  /** What the user should be told: formats recognised, assumptions made and columns unused. */
  readonly notes: string[];
}

/** Reads tables whole, and opens files of ticks. A wrong or ambiguous file throws an InputError. */
export async function readFiles(
  paths: readonly string[],
  options: ReadOptions = {},
): Promise<Files> {
  const context = contextOf(options);
  const { found } = context;
  const streams: AsyncGenerator<TickLine[], void>[] = [];
  for (const path of new Set(paths)) {
    const file = await openFile(path, options.sheet);
    if (file.kind === 'ticks') {
      streams.push(file.lines);
      continue;
    }
    const count = (): number => found.snapshots.length + found.cpi.length + found.bonds.length;
    const before = count();
    readSheets(file.name, file.grids, context, (grid) => readGrid(grid, context));
    if (count() === before) found.notes.push(`${file.name}: no figure was taken from it`);
  }
  const reference = {
    bonds: distinctBonds(found.bonds),
    cpi: checkedCpi(found, (note) => found.notes.push(note)),
  };
  if (found.snapshots.length + streams.length === 0 && found.faults.length > 0) {
    const [{ event }] = found.faults;
    throw new InputError(
      `no quote could be read, and ${found.faults.length} were rejected; the first is at ${event.place}: ${event.reason}`,
    );
  }
  return {
    inputs: mergeStreams(mergeTables(found), streams, context.markets, context.market),
    reference,
    notes: [...new Set(found.notes)],
  };
}

export async function readBonds(path: string, options: ReferenceOptions = {}): Promise<Bond[]> {
  const bonds = distinctBonds((await readReference(path, options)).bonds);
  if (bonds.length > 0) return bonds;
  throw new InputError(
    `${path}: no bond's terms were found; a list of TIPS has the columns cusip, maturity, datedDate, coupon and baseCpi`,
  );
}

export async function readCpi(path: string, options: ReferenceOptions = {}): Promise<CpiMonth[]> {
  const found = await readReference(path, options, 'index');
  if (found.cpi.length > 0) return checkedCpi(found, options.onNote);
  throw new InputError(
    [
      `${path}: no monthly CPI was found; expected columns such as month and index`,
      ...found.notes,
    ].join('\n'),
  );
}

/** The files that are named as a list of TIPS, the CPI or positions. */
export async function readNamedReference(
  { bonds, cpi, positions }: Partial<Record<'bonds' | 'cpi' | 'positions', string>>,
  options: ReferenceOptions,
): Promise<Partial<ReferenceData>> {
  const knownBonds = bonds === undefined ? undefined : await readBonds(bonds, options);
  const months = cpi === undefined ? undefined : await readCpi(cpi, options);
  const { ofCpi, ofBonds } = baseCpiFaults(knownBonds ?? [], months ?? []);
  if (ofCpi)
    throw new InputError(`${cpi}: this is not the index of the TIPS in ${bonds}: ${ofCpi}`);
  for (const fault of ofBonds) options.onNote?.(`${bonds}: check this bond's terms: ${fault}`);
  return {
    bonds: knownBonds,
    cpi: months,
    positions:
      positions === undefined
        ? undefined
        : await readPositions(positions, { ...options, knownBonds }),
  };
}

/** Joins reference data. Where two give the same bond or month, the earlier stands. Throws if the CPI is not the bonds' own. */
export function mergeReference(...parts: readonly Partial<ReferenceData>[]): ReferenceData {
  const months = new Map(
    parts
      .flatMap(({ cpi = [] }) => cpi)
      .toReversed()
      .map((one) => [one.month, one]),
  );
  const positions = parts.find((part) => part.positions)?.positions;
  const bonds = distinctBonds(
    parts.flatMap((part) => part.bonds ?? []),
    true,
  );
  const cpi = [...months.values()].sort((a, b) => a.month - b.month);
  const jump = cpi.find(
    ({ month, value }, index) =>
      cpi[index - 1]?.month === month - 1 && isImplausibleMove(cpi[index - 1].value, value),
  );
  if (jump) {
    throw new InputError(
      `the CPI of --cpi and that of the other files are on different bases: it jumps to ${jump.value} in ${formatMonth(jump.month)}. Give only one, or give both among the other files`,
    );
  }
  const { ofCpi } = baseCpiFaults(bonds, cpi);
  if (ofCpi) throw new InputError(`the CPI is not the index of the TIPS that are listed: ${ofCpi}`);
  return { bonds, cpi, ...(positions && { positions }) };
}

async function readReference(
  path: string,
  options: ReferenceOptions,
  unnamedSeries?: string,
): Promise<Contents> {
  const context = { ...contextOf(options), unnamedSeries };
  const grids = await openTables(path, options.sheet);
  readSheets(path, grids, context, (grid) => readGrid(grid, context));
  stopAtFault(context.found);
  for (const note of context.found.notes) options.onNote?.(note);
  return context.found;
}

export function contextOf(options: ReadOptions): Context {
  const { markets = createMarkets(), market: given = 'us' } = options;
  const market = typeof given === 'string' ? marketNamed(given, markets) : given;
  return { markets, market, hints: options, found: new Contents() };
}

/** A bond is listed again for each reopening and each day's prices, and may gain its coupon. */
function distinctBonds(bonds: readonly Bond[], earlierStands = false): Bond[] {
  const distinct = new Map<string, Bond>();
  for (const bond of bonds) {
    const first = distinct.get(bond.cusip) ?? bond;
    const given = new Map(Object.entries(first));
    const clash = Object.entries(bond).find(
      ([term, value]) => given.has(term) && given.get(term) !== value,
    );
    if (clash && !earlierStands) {
      throw new InputError(`${bond.cusip} is listed twice, and its ${clash[0]} differs`);
    }
    distinct.set(bond.cusip, clash ? first : { ...bond, ...first });
  }
  return [...distinct.values()];
}
