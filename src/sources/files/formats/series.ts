import type { Day } from '../../../market/dates.js';
import { InputError } from '../../../market/input-error.js';
import type { Instrument } from '../../../market/instrument.js';
import { type DecimalMark, parseNumber } from '../cells/numbers.js';
import { inFull } from '../contents.js';
import type { Unit } from '../hints.js';
import type { Stamp } from '../cells/date-spellings.js';
import type { Meaning } from '../cells/publishers.js';
import type { Row } from '../open/grid.js';

/** When the price in a row settles. Undefined means the market's usual next business day. */
export type Settlement = (row: Row, trade: Day) => Day | undefined;

/** A column of a wide table, or the rows of one symbol in a long one. */
export interface Series<Kind extends Meaning['kind'] = Meaning['kind']> {
  readonly name: string;
  readonly meaning: Extract<Meaning, { kind: Kind }>;
  readonly rows: readonly Row[];
  /** The cells to average: a value, or a bid and an ask. None if the figure is missing. */
  readonly cellsOf: (row: Row) => readonly string[];
  /** Of a bond's quotes. */
  readonly settlement?: Settlement;
  /** The header that may state a unit. */
  readonly header: string;
}

export type Stamps = ReadonlyMap<Row, Stamp>;

export function ofKind<Kind extends Meaning['kind']>(
  all: readonly Series[],
  kind: Kind,
): Series<Kind>[] {
  return all.filter((series) => series.meaning.kind === kind) as unknown[] as Series<Kind>[];
}

export function* allCells(all: readonly Pick<Series, 'rows' | 'cellsOf'>[]): Generator<string> {
  for (const { rows, cellsOf } of all) for (const row of rows) yield* cellsOf(row);
}

/** Powers of ten from each unit to percent. */
const PLACES = { percent: 0, decimal: 2, bp: -2 } as const;
/** No US or euro rate has reached 25%, and no whole curve has stayed under 0.25%. */
export const LARGEST_DECIMAL = 0.25;
export const LARGEST_PERCENT = 25;
/** A curve that stays this near zero, while the others do not, is probably in decimals. */
const NEAR_ZERO = { size: 0.07, quotes: 5 };

type Quotes = Series<'quote'>;

export function isRate({ kind }: Instrument): boolean {
  return !['bond-price', 'inflation-cap', 'inflation-floor', 'cpi'].includes(kind);
}

/** For each series of rates, the power of ten that makes it percent. Stops where that is in doubt. */
export function placesToPercent(
  name: string,
  all: readonly Quotes[],
  mark: DecimalMark | undefined,
  given: Unit | undefined,
): Map<Quotes, number> {
  const places = new Map<Quotes, number>();
  const curves = new Map<string, { series: Quotes[]; sizes: number[] }>();
  for (const series of all.filter(({ meaning }) => isRate(meaning.instrument))) {
    const stated = statedUnit(series);
    if (stated) {
      places.set(series, PLACES[stated]);
      continue;
    }
    const { kind } = series.meaning.instrument;
    const curve = curves.get(kind) ?? { series: [], sizes: [] };
    curves.set(kind, curve);
    curve.series.push(series);
    for (const cell of allCells([series])) {
      const value = cell.endsWith('%') ? undefined : parseNumber(cell, mark);
      if (value) curve.sizes.push(Math.abs(value));
    }
  }

  // A percentile, so that one wild cell cannot decide for its column.
  const measured = [...curves.values()].map(({ series, sizes }) => {
    const sorted = Float64Array.from(sizes).sort();
    const at = (share: number): number => sorted[Math.floor(share * (sorted.length - 1))];
    return { series, count: sizes.length, high: at(0.9), middle: at(0.5) };
  });
  const allSmall = measured.every(({ count, high }) => count === 0 || high < LARGEST_DECIMAL);
  for (const { series, count, high, middle } of measured) {
    const isSmall = allSmall || (high < NEAR_ZERO.size && count >= NEAR_ZERO.quotes);
    const isLarge = middle > LARGEST_PERCENT;
    // Bills and TIPS have yielded next to nothing for years, and publishers always use percent.
    const isPublished = series.every(
      ({ meaning }) => meaning.publisher && !isLongNominal(meaning.instrument),
    );
    const inDoubt = count > 0 && ((isSmall && !isPublished) || isLarge);
    if (isLarge && / govt\b/i.test(series[0].name) && !given) {
      throw new InputError(
        `${name}: ${inFull(series[0].name)} holds prices, such as ${middle}, and not yields; get its field YLD_YTM_MID`,
      );
    }
    if (inDoubt && !given) {
      const other = isLarge ? 'bp' : 'decimal';
      throw new InputError(
        `${name}: rates such as ${middle} in ${inFull(series[0].name)} could be in percent or ${isLarge ? 'basis points' : 'decimals'}; say which with --units percent or --units ${other}`,
      );
    }
    const fits = given === 'bp' ? !series[0].meaning.publisher || isLarge : inDoubt;
    for (const one of series) places.set(one, given && fits ? PLACES[given] : 0);
  }
  return places;
}

function isLongNominal(instrument: Instrument): boolean {
  return instrument.kind.startsWith('nominal') && 'years' in instrument && instrument.years >= 5;
}

function statedUnit({ header }: Quotes): Unit | undefined {
  if (/%[)\]]?$|[([](in )?(percent|pct)[)\]]$/i.test(header)) return 'percent';
  if (/[([](in )?(bps?|basis points)[)\]]$/i.test(header)) return 'bp';
  return /[([]decimals?[)\]]$/i.test(header) ? 'decimal' : undefined;
}
