import { InputError, quoted } from '../../../market/input-error.js';
import { isMissing, parseNumber, provenMark, readsBothWays } from '../cells/numbers.js';
import { keyOfHeader, roleOfHeader } from '../cells/roles.js';
import { type Context, inFull, listed, mapFlag, Unrecognised } from '../contents.js';
import type { Row } from '../open/grid.js';
import { cellOf, type Table } from '../table.js';
import { withoutScale } from './scale.js';

type Reading = Pick<Context, 'hints'>;

/** Headers of face before and after indexing. */
export const ORIGINAL = /^orig|\b(original|un-?(adj\w*|indexed|inflated)|real)\b/i;
const ADJUSTED =
  /\b(adj\w*|indexed|infl\w*|current|accreted)\b.*\b(face|par|principal|notional|quantity)|(face|par|principal|notional|quantity).*\b(adj\w*|indexed|infl\w*|current)\b/i;

/** Finds the column of amounts, or a long column less a short one, and reads it as written. */
export function amountsOf(
  table: Table,
  rows: readonly Row[],
  reading: Reading,
): { column: number; amounts: number[]; isAdjusted: boolean } {
  for (const column of table.columnsLike(/./)) {
    // Such as `Par $000`, `Face_mm` or `Orig. Par Amount`.
    const bare = withoutScale(table.header[column]).replace(
      /^(orig(inal)?|un-?(adjusted|indexed|inflated)|real)\W*/i,
      '',
    );
    const isFace = roleOfHeader(bare) === 'face' && !ADJUSTED.test(bare);
    if (isFace && !table.roleAt(column)) table.assign(column, 'face');
  }
  // A column called Position or Units may hold words for the side or the unit.
  const isNumeric = (column: number): boolean =>
    !/^(position|units|long|short)/i.test(table.header[column]) ||
    !table.mostlyHolds(column, (cell) => /^[a-z]+$/i.test(cell));
  const plain = table.columns('face').filter(isNumeric);
  const [long, short] = ['long', 'short'].map((side) =>
    table
      .columnsLike(
        new RegExp(
          `^((face|par|qty|quantity) )?${side}( (face|par|qty|quantity|position|amount))?( \\(.*)?$`,
          'i',
        ),
      )
      .find(isNumeric),
  );
  if (plain.length === 0 && long !== undefined && short !== undefined) {
    const [longs, shorts] = [long, short].map((column) =>
      numbersIn(table, rows, column, reading, 0),
    );
    return {
      column: long,
      amounts: longs.map((amount, at) => amount - Math.abs(shorts[at])),
      isAdjusted: false,
    };
  }
  const column =
    plain.find((at) => table.names.isMapped(table.header[at]) || ORIGINAL.test(table.header[at])) ??
    plain.at(0) ??
    table.columnsLike(ADJUSTED).at(0);
  if (column === undefined) {
    throw new Unrecognised(
      `${table.grid.name}: no face column among ${listed(table.header)}; name it with --map 'COLUMN=face'`,
    );
  }
  const header = table.header[column];
  const amounts = numbersIn(table, rows, column, reading);
  if (!ORIGINAL.test(header)) table.refuseTwin(column, 'face');
  // Beside a count of bonds, "Par Value" is that of one bond.
  const isOfOneBond = amounts.every((amount) => amount === 100 || amount === 1000);
  const isNamedWell =
    table.names.isMapped(header) ||
    ORIGINAL.test(header) ||
    (/^(face|par)/.test(keyOfHeader(header)) && !isOfOneBond);
  const rival = plain.find(
    (other) =>
      !isNamedWell &&
      rows.some((row) => parseNumber(cellOf(row, other)) !== parseNumber(cellOf(row, column))),
  );
  if (rival !== undefined) {
    throw new InputError(
      `${table.grid.name}: ${inFull(header)} and ${inFull(table.header[rival])} differ, and either could be the original face; name it, as in ${mapFlag(table.header[rival], 'face')}`,
    );
  }
  return { column, amounts, isAdjusted: plain.length === 0 };
}

function numbersIn(
  table: Table,
  rows: readonly Row[],
  column: number,
  { hints }: Reading,
  missing?: number,
): number[] {
  table.use(column);
  const cells = rows.map((row) => cellOf(row, column));
  // Where commas divide the cells, a comma in a number is never its decimal mark.
  const hasCommas = table.grid.delimiter === ',' && cells.some((cell) => cell.includes(','));
  const mark = provenMark(cells) ?? hints.decimalMark ?? (hasCommas ? 'point' : undefined);
  return cells.map((cell, index) => {
    const place = table.place(rows[index]);
    if (!mark && readsBothWays(cell)) {
      throw new InputError(
        `${place}: the mark in ${quoted(cell)} could be for decimals or thousands; say what marks decimals with --decimal-mark point or comma`,
      );
    }
    const amount = isMissing(cell)
      ? missing
      : cell.endsWith('%')
        ? undefined
        : parseNumber(cell, mark);
    if (amount === undefined)
      throw new InputError(`${place}: face ${quoted(cell)} is not an amount`);
    return amount;
  });
}
