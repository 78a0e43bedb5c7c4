import { InputError, quoted } from '../../../market/input-error.js';
import { PAR } from '../../../market/units.js';
import { median } from '../../../numerics/statistics.js';
import { parseNumber } from '../cells/numbers.js';
import { keyOfHeader } from '../cells/roles.js';
import { type Context, inFull, mapFlag } from '../contents.js';
import type { Row } from '../open/grid.js';
import { cellOf, type Table, textOfRow } from '../table.js';
import { amountsOf, ORIGINAL } from './amounts.js';
import { statedUnit, UNIT_FLAGS, unitInHeader } from './scale.js';

type Reading = Pick<Context, 'hints' | 'found'>;

/** Treasuries are held in multiples of $100 of original face. */
const SMALLEST_LOT = 100;
/** Indexed principal may be rounded, but hardly to this. */
const ROUND_LOT = 10_000;
/** A book with nothing larger than this could well be in thousands, or count bonds. */
const SMALL_BOOK = 10_000;
const MARKET_VALUE = /^(market|mkt|current|total|position|fair) ?val|^(mv|value)( ?\(.*)?$/i;
const PRICE = /^(last |clean |market |mkt |mark ?|share |current )?(price|px)( \(.*)?$/i;
const COST = /^(cost basis( total)?|total cost|book value)$/i;
/** A title or a footnote which says that the amounts are indexed. */
const SAID_INDEXED =
  /\b(face|par|principal)\b.{0,40}(?<!not |un)(adjusted|indexed) (for|to|by) inflation|inflation.adjusted (face|par|principal)/i;
/** How many times quantity × price / 100 a holding may be worth: its index ratio, with some room. */
const VALUE_RATIO = { least: 0.5, most: 4 };

/** Each row's original face in currency units. Stops where the file may mean something else. */
export function facesOf(table: Table, rows: readonly Row[], reading: Reading): number[] {
  const { faceUnit } = reading.hints;
  const { column, amounts, isAdjusted: isNamedAdjusted } = amountsOf(table, rows, reading);
  const header = table.header[column];
  const note = (text: string): void => void reading.found.notes.push(`${table.grid.name}: ${text}`);

  const knownUnit = faceUnit ?? statedUnit(table, column, rows);
  const unit = knownUnit ?? 1;
  const faces = amounts.map((amount) => Number((amount * unit).toPrecision(15)));
  const worth = valueRatio(table, rows, amounts);
  if (faceUnit === undefined) refuseOtherUnit(table, header, faces, worth, knownUnit);
  if (unit !== 1) {
    note(`each 1 under ${inFull(header)} is taken as ${unit.toLocaleString('en-US')} of face`);
  } else if (knownUnit === undefined && !worth && largestOf(faces) < SMALL_BOOK) {
    note('the amounts are taken as dollars; for thousands or bonds, give --face-unit 1000');
  }
  if (ORIGINAL.test(header) || table.names.isMapped(header)) return faces;

  const isAdjusted =
    isNamedAdjusted ||
    [...table.title, ...table.remarks].some((row) => SAID_INDEXED.test(textOfRow(row)));
  // A TIPS is worth face × index ratio × price, so an amount that needs no ratio is already indexed.
  const givesValue =
    worth?.isPriced && [1, unit].some((one) => Math.abs(worth.ratio / one - 1) < 1e-4);
  const lot = givesValue ? ROUND_LOT : SMALLEST_LOT;
  const odd = faces.findIndex((face) => face % lot !== 0);
  const mayBeIndexed = isAdjusted || odd >= 0;
  const original = mayBeIndexed ? beforeIndexing(table, rows, faces) : undefined;
  if (original) {
    note(`${inFull(header)} is principal after indexing, and is divided by each row's index ratio`);
    return original;
  }
  // Our own header, or a unit from the user, is believed unless the file speaks against it.
  const isOurs = /^face$/i.test(header);
  if (!mayBeIndexed || ((isOurs || faceUnit !== undefined) && !isAdjusted && !givesValue)) {
    if (mayBeIndexed || !isOurs)
      note(`${inFull(header)} is taken as original face, before indexing`);
    return faces;
  }
  const cell = quoted(cellOf(rows[Math.max(odd, 0)], column));
  const cause = isAdjusted
    ? 'is named as principal after indexing'
    : `may be principal after indexing: ${cell} ${givesValue ? 'times the price gives the whole market value' : `is no multiple of $${SMALLEST_LOT} of face`}`;
  const unitAdvice =
    knownUnit === undefined && !isAdjusted && !worth
      ? '. If it counts bonds or thousands, give --face-unit 1000'
      : '';
  throw new InputError(
    `${table.place(rows[Math.max(odd, 0)])}: ${inFull(header)} ${cause}. Floors are on original face, so add a column of that or of index ratios, or take this one as original face with ${mapFlag(header, 'face')}${unitAdvice}`,
  );
}

/** Market value over amount × price / 100. Where the file has no prices, par stands in. */
interface Worth {
  readonly ratio: number;
  readonly isPriced: boolean;
}

function valueRatio(
  table: Table,
  rows: readonly Row[],
  amounts: readonly number[],
): Worth | undefined {
  const marketValue = table.columnsLike(MARKET_VALUE).at(0);
  const value = marketValue ?? table.columnsLike(COST).at(0);
  if (value === undefined) return undefined;
  const price = table.columnsLike(PRICE).at(0);
  const isPriced = price !== undefined && marketValue !== undefined;
  const unit = unitInHeader(table.header[value]);
  const ratios = rows.flatMap((row, index) => {
    const [worth, quote] = [value, price].map((column) => parseNumber(cellOf(row, column)) ?? NaN);
    const used = isPriced ? quote : PAR;
    const ratio = Math.abs((worth * unit) / ((amounts[index] * used) / PAR));
    return used > PAR / 5 && ratio > 0 && ratio < Infinity ? [ratio] : [];
  });
  if (ratios.length === 0) return undefined;
  const ratio = median(ratios);
  // With no price, a small value may be a weight or a gain, and shows nothing.
  return isPriced || ratio > VALUE_RATIO.least ? { ratio, isPriced } : undefined;
}

function refuseOtherUnit(
  table: Table,
  header: string,
  faces: readonly number[],
  worth: Worth | undefined,
  stated: number | undefined,
): void {
  const refuse = (cause: string): never => {
    throw new InputError(
      `${table.grid.name}: the amounts may not be face in dollars, since ${cause}; give ${UNIT_FLAGS}`,
    );
  };
  if (worth) {
    // Market values may be in the amounts' stated unit, or in whole currency.
    const fits = [1, stated ?? 1].some(
      (unit) => worth.ratio / unit > VALUE_RATIO.least && worth.ratio / unit < VALUE_RATIO.most,
    );
    const base = worth.isPriced ? 'amount × price / 100' : 'the amounts';
    if (!fits) refuse(`its values are ${Number(worth.ratio.toPrecision(3))} times ${base}`);
  }
  if (stated !== undefined) return;
  const isSmall = largestOf(faces) < SMALL_BOOK;
  const odd = faces.find(
    (face) => face % SMALLEST_LOT !== 0 && (isSmall || Math.abs(face) < SMALLEST_LOT),
  );
  if (odd !== undefined) refuse(`no Treasury is held in a face of ${odd}`);
  const key = keyOfHeader(header);
  const hasLotSize = table.columnsLike(/denomination|lot size|per (bond|unit)/i).length > 0;
  const mayCount =
    /bonds|units/.test(key) || (/^(q|position|shares)/.test(key) && (isSmall || hasLotSize));
  if (mayCount && !worth) refuse(`${inFull(header)} may count bonds`);
}

function largestOf(faces: readonly number[]): number {
  return faces.reduce((most, face) => Math.max(most, Math.abs(face)), 0);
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
