import type { Day } from '../../../market/dates.js';
import { InputError, quoted } from '../../../market/input-error.js';
import type { Bond } from '../../../market/reference-data.js';
import { PIVOTS } from '../cells/date-spellings.js';
import { isMissing, parseNumber, shifted } from '../cells/numbers.js';
import type { Role } from '../cells/roles.js';
import type { ReadingHints } from '../hints.js';
import type { Row } from '../open/grid.js';
import { cellOf, type Table } from '../table.js';
import { hasTipsDates, kindReader } from './bond-kinds.js';
import { cusipOf, identifierReader } from './cusips.js';

/** In percent. Treasury coupons come in eighths, and none has passed 16. */
const SMALLEST_COUPON = 0.125;
const LARGEST_COUPON = 20;

/** In a list of auctions, this is a note that has been announced and not yet sold. */
export class NoCoupon extends InputError {}

/** A row's bond; or why its terms are wrong; or what they lack, which a list of prices may. */
export type Terms = Bond | InputError | { readonly kind: 'partial'; readonly lacks: string };

export function readTerms(table: Table, rows: readonly Row[], hints: ReadingHints): Terms[] {
  const [idOf, kindOf] = [identifierReader(table), kindReader(table)];
  const [type, base] = [table.column('type'), table.column('base-cpi')];
  const daysIn = (role: Role, column: number | undefined): ((index: number) => Day | undefined) => {
    if (column === undefined) return () => undefined;
    table.use(column);
    const stamps = table.dates(rows, column, { order: hints.dateOrder, pivot: PIVOTS.maturity });
    return (index) => {
      const cell = cellOf(rows[index], column);
      if (stamps[index]?.period === 'day' || isMissing(cell)) return stamps[index]?.day;
      throw new InputError(`${role} ${quoted(cell)} is not a date, such as 2013-04-15`);
    };
  };
  const maturityAt = daysIn('maturity', table.column('maturity'));
  const datedAt = daysIn('dated-date', table.column('dated-date'));
  // A list of auctions gives a reopening a dated date of its own.
  const firstDatedAt = daysIn('dated-date', table.columnsLike(/^original ?dated ?date$/i).at(0));
  const couponOf = couponReader(table, rows);
  // A database may give a nominal bond a base CPI of 0.
  const hasBase = (row: Row): boolean =>
    !isMissing(cellOf(row, base)) && parseNumber(cellOf(row, base)) !== 0;
  const tipsTypes = new Set(
    rows.filter((row) => hasBase(row) || kindOf(row) === 'tips').map((row) => cellOf(row, type)),
  );

  const termsOf = (row: Row, index: number): Terms => {
    const cusip = cusipOf(idOf(row));
    const [maturity, coupon] = [maturityAt(index), couponOf(row)];
    const datedDate = firstDatedAt(index) ?? datedAt(index);
    if (maturity === undefined) throw new InputError(`${cusip} has no maturity`);
    if (datedDate !== undefined && datedDate >= maturity) {
      throw new InputError(`${cusip} matures before its dated date`);
    }
    const terms = { cusip, maturity, ...(datedDate !== undefined && { datedDate }) };
    const partial = (lacks: string): Terms => ({ kind: 'partial', lacks: `${cusip} ${lacks}` });
    const [kind, typeCell] = [kindOf(row), cellOf(row, type)];
    if (hasBase(row) && kind !== 'nominal') {
      const baseCpi = parseNumber(cellOf(row, base));
      if (baseCpi === undefined || baseCpi < 10 || baseCpi > 10_000) {
        throw new InputError(
          `${cusip}: base CPI ${quoted(cellOf(row, base))} is not an index level`,
        );
      }
      if (datedDate === undefined) return partial('is a TIPS, but has no dated date');
      // No TIPS pays nothing: a zero stands for a coupon that its auction has yet to set.
      return { kind: 'tips', ...terms, datedDate, baseCpi, ...(coupon ? { coupon } : {}) };
    }
    if (kind === 'tips') return partial('is a TIPS, but has no base CPI');
    if (kind === undefined) {
      if (typeCell === '' && (type === undefined || base !== undefined)) {
        return partial('has no base CPI; give it one, or a type such as "note"');
      }
      // A type such as "Note" makes a bond nominal only if the list gives its TIPS another.
      const isShared = tipsTypes.has(typeCell);
      if ((isShared || tipsTypes.size === 0) && hasTipsDates(maturity, datedDate, isShared)) {
        return partial(
          'has the dates of a TIPS, but no base CPI; give it one, or the type "nominal"',
        );
      }
    }
    if (coupon === undefined && !/bill|cmb/i.test(typeCell))
      throw new NoCoupon(`${cusip} has no coupon`);
    return { kind: 'nominal', ...terms, coupon: coupon ?? 0 };
  };
  return rows.map((row, index) => {
    try {
      return termsOf(row, index);
    } catch (error) {
      if (error instanceof InputError) return error;
      throw error;
    }
  });
}

/** Each row's maturity and coupon, where it has both: all that a street yield needs. */
export function readSchedules(
  table: Table,
  rows: readonly Row[],
  hints: ReadingHints,
): ({ maturity: Day; coupon: number } | undefined)[] {
  const options = { order: hints.dateOrder, pivot: PIVOTS.maturity };
  const maturities = table.dates(rows, table.required('maturity'), options);
  const couponOf = couponReader(table, rows);
  // The terms of these rows have been read once, so none of them throws.
  return rows.map((row, index) => {
    const [maturity, coupon] = [maturities[index]?.day, couponOf(row)];
    return maturity === undefined || coupon === undefined ? undefined : { maturity, coupon };
  });
}

/** Reads coupons as fractions. Any figure under an eighth shows that the column holds fractions. */
function couponReader(table: Table, rows: readonly Row[]): (row: Row) => number | undefined {
  const column = table.column('coupon');
  const bare = rows
    .map((row) => cellOf(row, column))
    .flatMap((cell) => (cell.endsWith('%') ? [] : parseNumber(cell) || []));
  const small = bare.filter((value) => value < SMALLEST_COUPON).length;
  const areFractions = small > bare.length / 2;
  return (row) => {
    const cell = cellOf(row, column);
    if (isMissing(cell)) return undefined;
    const value = parseNumber(cell) ?? NaN;
    const percent = areFractions && !cell.endsWith('%') ? shifted(value, 2) : value;
    if (percent === 0 || (percent >= SMALLEST_COUPON && percent <= LARGEST_COUPON)) {
      return shifted(percent, -2);
    }
    throw new InputError(
      `coupon ${quoted(cell)} does not fit a column of ${areFractions ? 'fractions, such as 0.02375' : 'percentages, such as 2.375'}`,
    );
  };
}
