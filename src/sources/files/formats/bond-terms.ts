import type { Day } from '../../../market/dates.js';
import { InputError, quoted } from '../../../market/input-error.js';
import type { Bond } from '../../../market/reference-data.js';
import { PIVOTS } from '../cells/date-spellings.js';
import { isMissing, parseNumber, shifted } from '../cells/numbers.js';
import type { Role } from '../cells/roles.js';
import type { ReadingHints } from '../hints.js';
import type { Row } from '../open/grid.js';
import { cellOf, type Table } from '../table.js';

/** In percent. Treasury coupons come in eighths, and none has passed 16. */
const SMALLEST_COUPON = 0.125;
const LARGEST_COUPON = 20;

/** A CUSIP, also out of a US ISIN. Throws an InputError. */
export function cusipOf(cell: string): string {
  const text = cell.toUpperCase().replace(/[\s-]/g, '');
  const cusip = /^US[0-9A-Z]{9}\d$/.test(text) ? text.slice(2, 11) : text;
  if (/^[0-9A-Z]{9}$/.test(cusip)) return cusip;
  const isMangled = /^\d[.,]\d+E\+?\d+$/.test(text);
  throw new InputError(
    `${quoted(cell)} is not a CUSIP of nine characters${isMangled ? '; a spreadsheet took it for a number, so format the column as text' : ''}`,
  );
}

function isTips(type: string): boolean {
  return /tips|inflation|index|linker/i.test(type);
}

/** The terms of each row's bond, or why they cannot be read. A TIPS among prices may give neither. */
export function readTerms(
  table: Table,
  rows: readonly Row[],
  hints: ReadingHints,
): (Bond | InputError | undefined)[] {
  const [cusip, type, base] = [
    table.required('cusip'),
    table.column('type'),
    table.column('base-cpi'),
  ];
  const daysIn = (role: Role): ((index: number) => Day | undefined) => {
    const column = table.column(role);
    if (column === undefined) return () => undefined;
    const stamps = table.dates(rows, column, { order: hints.dateOrder, pivot: PIVOTS.maturity });
    return (index) => {
      const cell = cellOf(rows[index], column);
      if (stamps[index]?.period === 'day' || isMissing(cell)) return stamps[index]?.day;
      throw new InputError(`${role} ${quoted(cell)} is not a date, such as 2013-04-15`);
    };
  };
  const [maturityAt, datedAt] = [daysIn('maturity'), daysIn('dated-date')];
  const couponOf = couponReader(table, rows);

  const termsOf = (row: Row, index: number): Bond | undefined => {
    const id = cusipOf(cellOf(row, cusip));
    const [maturity, datedDate, coupon] = [maturityAt(index), datedAt(index), couponOf(row)];
    if (maturity === undefined) throw new InputError(`${id} has no maturity`);
    if (datedDate !== undefined && datedDate >= maturity) {
      throw new InputError(`${id} matures before its dated date`);
    }
    const terms = { cusip: id, maturity, ...(datedDate !== undefined && { datedDate }) };
    const [kind, baseCell] = [cellOf(row, type), cellOf(row, base)];
    if (!isTips(kind) && isMissing(baseCell)) {
      if (kind === '' && base !== undefined) {
        throw new InputError(`${id} has no base CPI; give it one, or a type such as "note"`);
      }
      if (type === undefined) return undefined;
      if (coupon === undefined && !/bill/i.test(kind)) throw new InputError(`${id} has no coupon`);
      return { kind: 'nominal', ...terms, coupon: coupon ?? 0 };
    }
    if (datedDate === undefined || isMissing(baseCell)) return undefined;
    const baseCpi = parseNumber(baseCell);
    if (baseCpi === undefined || baseCpi < 10 || baseCpi > 10_000) {
      throw new InputError(`${id}: base CPI ${quoted(baseCell)} is not an index level`);
    }
    // No TIPS pays nothing: a zero stands for a coupon that its auction has yet to set.
    return { kind: 'tips', ...terms, datedDate, baseCpi, ...(coupon ? { coupon } : {}) };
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
