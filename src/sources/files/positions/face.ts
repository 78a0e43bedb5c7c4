import { InputError, quoted } from '../../../market/input-error.js';
import { PAR } from '../../../market/units.js';
import { median } from '../../../numerics/statistics.js';
import { isMissing, parseNumber, provenMark, readsBothWays } from '../cells/numbers.js';
import { keyOfHeader, roleOfHeader } from '../cells/roles.js';
import { type Context, inFull, listed, mapFlag, Unrecognised } from '../contents.js';
import type { Row } from '../open/grid.js';
import { cellOf, type Table } from '../table.js';
import { statedUnit, unitInHeader, withoutScale } from './scale.js';

type Reading = Pick<Context, 'hints' | 'found'>;

/** Treasuries are held in multiples of $100 of original face. */
const SMALLEST_LOT = 100;
/** A book with nothing larger than this could well be in thousands. */
const SMALL_BOOK = 10_000;
const ORIGINAL = /^orig|\boriginal\b/i;
const ADJUSTED =
  /\b(adj\w*|indexed|infl\w*|current|accreted)\b.*\b(face|par|principal|notional|quantity)|(face|par|principal|notional|quantity).*\b(adj\w*|indexed|infl\w*|current)\b/i;
const MARKET_VALUE = /^(market|mkt|current|total|position) ?val|^(mv|value)$/i;
/** How many times quantity × price / 100 a holding may be worth: its index ratio, with some room. */
const VALUE_RATIO = { least: 0.5, most: 4 };

/** Each row's original face in currency units. Stops where the file may mean something else. */
export function facesOf(table: Table, rows: readonly Row[], reading: Reading): number[] {
  const { column, amounts, isAdjusted } = amountsOf(table, rows, reading);
  const header = table.header[column];
  const stated = reading.hints.faceUnit === undefined ? statedUnit(table, column, rows) : undefined;
  const unit = reading.hints.faceUnit ?? stated ?? 1;
  const note = (text: string): void => void reading.found.notes.push(`${table.grid.name}: ${text}`);
  if (unit !== 1)
    note(`each 1 under ${inFull(header)} is taken as ${unit.toLocaleString('en-US')} of face`);
  const faces = amounts.map((amount) => Number((amount * unit).toPrecision(15)));

  const isUnitKnown = reading.hints.faceUnit !== undefined || stated !== undefined;
  const worth = valueRatio(table, rows, amounts);
  if (reading.hints.faceUnit === undefined) refuseOtherUnit(table, header, faces, worth, stated);
  const isVouched = ORIGINAL.test(header) || table.names.isMapped(header);
  const odd = faces.findIndex((face) => face % SMALLEST_LOT !== 0);
  if (isVouched || (odd < 0 && !isAdjusted)) {
    if (!isVouched && !/^face$/i.test(header))
      note(`${inFull(header)} is taken as original face, before indexing`);
    return faces;
  }

  const original = beforeIndexing(table, rows, faces);
  if (original) {
    note(`${inFull(header)} is principal after indexing, and is divided by each row's index ratio`);
    return original;
  }
  // Our own column, or one whose unit the user gave, is believed unless the file's values speak against it.
  const holdsIndexing =
    worth !== undefined && [1, unit].some((one) => Math.abs(worth / one - 1) < 1e-4);
  const isTrusted = /^face$/i.test(header) || reading.hints.faceUnit !== undefined;
  if (isTrusted && !isAdjusted && !holdsIndexing) return faces;
  const sign = isAdjusted
    ? 'is named as principal after indexing'
    : `may be principal after indexing: ${quoted(cellOf(rows[odd], column))} is no multiple of $${SMALLEST_LOT} of face${holdsIndexing ? ', and times the price it gives the whole market value' : ''}`;
  throw new InputError(
    `${table.place(rows[Math.max(odd, 0)])}: ${inFull(header)} ${sign}. Floors are on original face, so add a column of that or of index ratios, or take this one as original face with ${mapFlag(header, 'face')}${isUnitKnown || isAdjusted ? '' : '. If it counts bonds or thousands, give --face-unit 1000'}`,
  );
}

/** The column of amounts, or a long column less a short one. */
function amountsOf(
  table: Table,
  rows: readonly Row[],
  reading: Reading,
): { column: number; amounts: number[]; isAdjusted: boolean } {
  for (const column of table.columnsLike(/./)) {
    // Such as `Par $000`, `Face_mm` or `Orig. Par Amount`.
    const bare = withoutScale(table.header[column]).replace(/^orig(inal)?\W*/i, '');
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
  const isNamedWell = /^(orig|face|par)/.test(keyOfHeader(header)) || table.names.isMapped(header);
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

/** Market value over amount × price / 100, where the file gives both. It is 1 for indexed principal. */
function valueRatio(
  table: Table,
  rows: readonly Row[],
  amounts: readonly number[],
): number | undefined {
  const [value] = table.columnsLike(MARKET_VALUE);
  const price = table
    .columnsLike(/^(last |clean |market |mkt |mark ?|share |current )?(price|px)( \(.*)?$/i)
    .at(0);
  const unit = unitInHeader(table.header[value] ?? '');
  const ratios = rows.flatMap((row, index) => {
    const [worth, quote] = [value, price].map((column) => parseNumber(cellOf(row, column)) ?? NaN);
    const ratio = Math.abs((worth * unit) / ((amounts[index] * quote) / PAR));
    return quote > PAR / 5 && ratio > 0 && ratio < Infinity ? [ratio] : [];
  });
  return ratios.length > 0 ? median(ratios) : undefined;
}

function refuseOtherUnit(
  table: Table,
  header: string,
  faces: readonly number[],
  worth: number | undefined,
  stated: number | undefined,
): void {
  // Market values may be in the amounts' stated unit, or in whole currency.
  const fits = (unit: number): boolean =>
    worth === undefined || (worth / unit > VALUE_RATIO.least && worth / unit < VALUE_RATIO.most);
  const largest = faces.reduce((most, face) => Math.max(most, Math.abs(face)), 0);
  const odd = faces.find(
    (face) => face % SMALLEST_LOT !== 0 && (largest < SMALL_BOOK || Math.abs(face) < SMALLEST_LOT),
  );
  const key = keyOfHeader(header);
  const mayCount =
    /bonds|units/.test(key) || (/^(q|position|shares)/.test(key) && largest < 10 * SMALLEST_LOT);
  const sign =
    !fits(1) && !fits(stated ?? 1)
      ? `its market values are ${Number(worth?.toPrecision(3))} times amount × price / 100`
      : stated === undefined && odd !== undefined
        ? `no Treasury is held in a face of ${odd}`
        : stated === undefined && worth === undefined && mayCount
          ? `${inFull(header)} may count bonds`
          : undefined;
  if (sign === undefined) return;
  throw new InputError(
    `${table.grid.name}: the amounts may not be face in dollars, since ${sign}; give --face-unit 1000 for thousands or counts of $1,000 bonds, --face-unit 1000000 for millions, or --face-unit 1 to take them as they are`,
  );
}

/** The amounts divided by a column of index ratios, if that makes whole lots of them all. */
function beforeIndexing(
  table: Table,
  rows: readonly Row[],
  faces: readonly number[],
): number[] | undefined {
  const column = table.column('index-ratio');
  const exact = rows.map((row, index) => faces[index] / (parseNumber(cellOf(row, column)) ?? NaN));
  const lots = exact.map((face) => SMALLEST_LOT * Math.round(face / SMALLEST_LOT));
  return exact.every((face, index) => Math.abs(face - lots[index]) < 1) ? lots : undefined;
}
