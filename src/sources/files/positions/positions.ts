import { InputError } from '../../../market/input-error.js';
import type { Bond, Position } from '../../../market/reference-data.js';
import { Names } from '../cells/names.js';
import { parseNumber } from '../cells/numbers.js';
import { Contents, inFull, listed } from '../contents.js';
import { TIPS_WORDS } from '../formats/bond-kinds.js';
import {
  cusipIn,
  cusipOf,
  hasCheckDigit,
  identifierReader,
  isDamagedCusip,
  isTreasury,
  notACusip,
} from '../formats/cusips.js';
import { readSheets } from '../formats/recognise.js';
import { headerRowOf, tablesOf } from '../headers.js';
import type { ReadingHints } from '../hints.js';
import type { Grid, Row } from '../open/grid.js';
import { openTables } from '../open/open-file.js';
import { cellOf, stopAtFault, type Table, textOfRow } from '../table.js';
import { facesOf } from './face.js';
import { newestRows, refuseDoubtfulColumns } from './other-columns.js';
import { signed } from './sides.js';

export interface PositionOptions extends ReadingHints {
  /** The list of bonds, which shows what else in an export is not a TIPS. */
  readonly knownBonds?: readonly Bond[];
  readonly onNote?: (note: string) => void;
}

const NOT_A_BOND =
  /\b(cash|funds?|etf|money market|mmf|sweep|(sub-?)?totals?|accrued|futures?|bills?|repo|pending|usd|dollars?|currency|balance|margin|collateral|deposits?|receivables?|payables?|assets|liabilities|other)\b/i;
/** A TIPS's description with its coupon or maturity, which no fund's name has. */
const SURELY_TIPS = /^(?=.*\b(tips|tii|infl))(?=.*(\d%|\d\/\d))/i;
const A_TREASURY = /\b(treas\w*|tsy|ust|t-?(note|bond))\b/i;
const TOTAL = /^((\w{5,12} )?(sub-?)?total|(sub-?)?total (for )?\w*912\w+|all (accounts|lots)):?$/i;
const FOREIGN_ISIN = /^(?!US)[A-Z]{2}[0-9A-Z]{9}\d$/;
const BILL = /^91279[3-7]/;
const TRADES = /transaction|^action$|^activity/i;

/** Reads CUSIPs and face amounts, adding up the lots of each bond. A doubt or a bad row stops it. */
export async function readPositions(
  path: string,
  options: PositionOptions = {},
): Promise<Position[]> {
  const found = new Contents();
  const held = new Map<string, { face: number; sheet: string }>();
  readSheets(path, await openTables(path, options.sheet), { found }, (grid) => {
    for (const { cusip, face } of lotsIn(grid, options, found)) {
      const { face: before = 0, sheet = grid.name } = held.get(cusip) ?? {};
      if (sheet !== grid.name) {
        throw new InputError(
          `${cusip} is in both ${sheet} and ${grid.name}, which may be two views of one book; choose one with --sheet`,
        );
      }
      held.set(cusip, { face: before + face, sheet });
    }
  });
  stopAtFault(found);
  if (held.size === 0)
    throw new InputError([`${path}: no position is listed`, ...found.notes].join('\n'));
  for (const note of found.notes) options.onNote?.(note);
  return [...held].map(([cusip, { face }]) => ({ cusip, face }));
}

function lotsIn(given: Grid, options: PositionOptions, found: Contents): Position[] {
  const names = new Names(options);
  const grid = withHeader(given);
  const start = firstHeaderOf(grid, names);
  const tables = tablesOf(withFootersJoined(grid, start), names, found, start);
  stopAtFault(found);
  // Some brokers put the account's trades in the same file, under a header of their own.
  const holdings = tables.filter(
    (table) => tables.length === 1 || table.columnsLike(TRADES).length === 0,
  );
  if (holdings.length < tables.length)
    found.notes.push(`${grid.name}: its list of trades is left out`);
  return holdings.flatMap((table) => {
    const idOf = identifiersOf(table);
    const bonds = bondRows(table, idOf, options, found);
    if (bonds.length === 0) return [];
    const cusipAt = (row: Row): string => cusipOf(idOf(row));
    const rows = newestRows(table, bonds, cusipAt, { hints: options, found });
    const faces = signed(table, rows, facesOf(table, rows, { hints: options, found }));
    refuseDoubtfulColumns(table, rows);
    const unused = table.unused();
    if (unused.length > 0) found.notes.push(`${grid.name}: unused columns: ${listed(unused)}`);
    return rows.map((row, index) => ({ cusip: cusipAt(row), face: faces[index] }));
  });
}

/** Two columns that start with a CUSIP need no header. */
function withHeader(grid: Grid): Grid {
  const cells = grid.rows.at(0)?.cells ?? [];
  if (cells.length !== 2 || !/^\d/.test(cusipIn(cells[0]) ?? '')) return grid;
  return { ...grid, rows: [{ line: 0, cells: ['cusip', 'face'] }, ...grid.rows] };
}

/** The header above the first Treasury. A list of trades further down may have a fuller one. */
function firstHeaderOf(grid: Grid, names: Names): number {
  const first = grid.rows.findIndex(
    ({ cells }) => cells.length > 2 && cells.some((cell) => isTreasury(cusipIn(cell))),
  );
  return headerRowOf(first > 0 ? { ...grid, rows: grid.rows.slice(0, first) } : grid, names);
}

/** A short row with no CUSIP is a footer or a heading, not a damaged position. It becomes one remark. */
function withFootersJoined(grid: Grid, start: number): Grid {
  const header = grid.rows.at(start)?.cells ?? [];
  const rows = grid.rows.map((row, index) => {
    const { cells } = row;
    if (index <= start || cells.length >= header.length || cells[0] === header[0]) return row;
    const hasId = cells.some((cell) => (/\d/.test(cell) && cusipIn(cell)) || isDamagedCusip(cell));
    return hasId ? row : { line: row.line, cells: [`# ${textOfRow(row)}`] };
  });
  return { ...grid, rows };
}

/** Brokers list a bond's CUSIP under `Symbol` or the like, among tickers. */
function identifiersOf(table: Table): (row: Row) => string {
  if (!table.has('cusip')) {
    const column = table.header.findIndex(
      (name, at) =>
        !table.names.isMapped(name) &&
        table.roleAt(at) !== 'face' &&
        table.rows.some(
          (row) => /^(US)?912[78]\d[0-9A-Z]/i.test(cellOf(row, at)) && cusipIn(cellOf(row, at)),
        ),
    );
    if (column >= 0) table.assign(column, 'cusip');
  }
  return identifierReader(table);
}

/** Leaves out cash, funds, totals and other securities, and lists them. */
function bondRows(
  table: Table,
  idOf: (row: Row) => string,
  { knownBonds = [] }: PositionOptions,
  found: Contents,
): Row[] {
  const kinds = new Map(knownBonds.map(({ cusip, kind }) => [cusip, kind]));
  const described = table.columnsLike(
    /^(?!account|portfolio|fund ).*(desc|name|security|symbol|ticker|class|sector|holding|instrument)/i,
  );
  const skipped: string[] = [];
  const rows = table.rows.filter((row) => {
    const id = idOf(row);
    const cusip = /\d/.test(id) ? cusipIn(id) : undefined;
    const words = [id, ...described.map((column) => cellOf(row, column))].filter((cell) =>
      /\p{L}/u.test(cell),
    );
    const label = [...new Set(words)].join(' ').slice(0, 200);
    const isOther =
      cusip === undefined
        ? isOtherRow(table, row, id, label)
        : isOtherSecurity(cusip, kinds.get(cusip), label);
    if (!isOther && !row.cells.some((cell) => TOTAL.test(cell))) return true;
    skipped.push(`line ${row.line} ${inFull((label || textOfRow(row)).slice(0, 40))}`);
    return false;
  });
  if (skipped.length > 0) {
    const more = skipped.length > 40 ? ` and ${skipped.length - 40} more` : '';
    found.notes.push(
      `${table.grid.name}: rows left out, since they are not TIPS: ${skipped.slice(0, 40).join(', ')}${more}`,
    );
  }
  return rows;
}

/** A CUSIP that could be a TIPS, or a slip of the hand for one, is kept: health then names it. */
function isOtherSecurity(cusip: string, kind: Bond['kind'] | undefined, label: string): boolean {
  if (kind) return kind !== 'tips';
  if (isTreasury(cusip)) return BILL.test(cusip);
  return hasCheckDigit(cusip) || NOT_A_BOND.test(label);
}

/** A row with no CUSIP is left out, unless it may be a bond that has lost it. That one is an error. */
function isOtherRow(table: Table, row: Row, id: string, label: string): true {
  if (row.cells.some((cell) => TOTAL.test(cell))) return true;
  if (!isDamagedCusip(id)) {
    const isCash = NOT_A_BOND.test(label || textOfRow(row)) && !SURELY_TIPS.test(label);
    if (isCash || isSumOfRowsAbove(table, row)) return true;
    const isTicker = /^[A-Z.*]{1,7}$/.test(id) && !/^(TIPS|TII|UST)$/.test(id);
    const isBond = TIPS_WORDS.test(label) || A_TREASURY.test(label) || /^\d\w{6,9}$/.test(id);
    // Text in the CUSIP's own place shows nothing: only a description beside it does.
    const isDescribed = label !== '' && label !== id.slice(0, 200);
    if (isTicker || FOREIGN_ISIN.test(id) || (isDescribed && !isBond)) return true;
  }
  throw new InputError(`${table.place(row)}: ${notACusip(id)}`);
}

function isSumOfRowsAbove(table: Table, row: Row): boolean {
  if (table.rows.length < 3 || row !== table.rows.at(-1)) return false;
  const above = table.rows.slice(0, -1);
  return row.cells.some((cell, column) => {
    const sum = above.reduce(
      (total, one) => total + (parseNumber(cellOf(one, column), 'point') ?? 0),
      0,
    );
    return sum !== 0 && Math.abs(sum - (parseNumber(cell, 'point') ?? NaN)) < 0.01;
  });
}
