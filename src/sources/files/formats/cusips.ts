import { InputError, quoted } from '../../../market/input-error.js';
import { parseCusip } from '../../../market/instrument.js';
import { cellOf, type Table } from '../table.js';
import { isMissing } from '../cells/numbers.js';
import type { Row } from '../open/grid.js';

/** What a spreadsheet makes of a CUSIP that has an E in it. */
const AS_NUMBER = /^\d[.,]\d+E\+?\d+$/i;

/** The CUSIP in a cell: bare, in a US ISIN, or with Bloomberg's or Reuters' suffix. */
export function cusipIn(cell: string): string | undefined {
  return parseCusip(cell.slice(0, 40).replace(/ govt$|=$|[\s-]/gi, ''));
}

/** The same, or an InputError. */
export function cusipOf(cell: string): string {
  const cusip = cusipIn(cell);
  if (cusip !== undefined) return cusip;
  throw new InputError(notACusip(cell));
}

export function notACusip(cell: string): string {
  const advice = '; a spreadsheet took it for a number, so format the column as text';
  return `${quoted(cell)} is not a CUSIP of nine characters${AS_NUMBER.test(cell) ? advice : ''}`;
}

/** The Treasury's issuer numbers all begin with 912. */
export function isTreasury(cusip: string | undefined): boolean {
  return cusip?.startsWith('912') ?? false;
}

/** Whether a cell that is no CUSIP was meant for a Treasury's. */
export function isDamagedCusip(cell: string): boolean {
  return /^(US)?912\w*$/i.test(cell) || AS_NUMBER.test(cell);
}

/** The ninth character checks the other eight (ANSI X9.6). */
export function hasCheckDigit(cusip: string): boolean {
  const sum = [...cusip.slice(0, 8)].reduce((total, character, index) => {
    const value = parseInt(character, 36) * (1 + (index % 2));
    return total + Math.floor(value / 10) + (value % 10);
  }, 0);
  return String((10 - (sum % 10)) % 10) === cusip[8];
}

/** Whether a table has a column of CUSIPs. One headed `Symbol` or the like is known by its cells. */
export function findCusips(table: Table): boolean {
  if (table.has('cusip')) return true;
  const { names, rows } = table;
  const isOtherSymbol = (cell: string): boolean =>
    names.isMapped(cell) || (!cusipIn(cell) && names.meaningOf(cell) !== undefined);
  const column = table.header.findIndex(
    (name, at) =>
      !names.isMapped(name) &&
      (table.roleAt(at) ?? 'instrument') === 'instrument' &&
      table.mostlyHolds(at, (cell) => /[A-Z]/i.test(cell) && isTreasury(cusipIn(cell))) &&
      // A long table of symbols may list bonds among its other instruments.
      !rows.some((row) => isOtherSymbol(cellOf(row, at))),
  );
  if (column >= 0) table.assign(column, 'cusip');
  return column >= 0;
}

/** Reads each row's identifier, from the ISIN where the CUSIP is missing or damaged. */
export function identifierReader(table: Table): (row: Row) => string {
  const first = table.required('cusip');
  const columns = table.columns('cusip');
  for (const column of columns) table.use(column);
  if (columns.length === 1) return (row) => cellOf(row, first);
  return (row) => {
    const cells = columns.map((column) => cellOf(row, column));
    return cells.find(cusipIn) ?? cells.find((cell) => !isMissing(cell)) ?? '';
  };
}
