import { z } from 'zod';
import { sum } from '../../numerics/statistics.js';
import { type BookFigures, type Figures, figuresSchema } from '../../pricing/figures.js';
import { causesOf, type Picker } from '../causes.js';
import type { Reading } from '../reading.js';
import type { Explanation } from './alert.js';
import { parseFigure } from './figure-path.js';

/** What a monitor remembers of its book at the last close. */
export const closingBookSchema = figuresSchema.shape.book.unwrap().pick({ positions: true });
export type ClosingBook = z.infer<typeof closingBookSchema>;

const QUOTES_NAMED = 3;
/** A quote that did less than this share of what all of them did is not worth naming. */
const LEAST_SHARE = 0.02;

/** The bond's figure, per 100, behind each of the book's. */
const PER_HUNDRED = {
  floorValue: 'floorValue',
  perBpBreakeven: 'floorPerBpBreakeven',
  vega: 'floorVega',
} as const;
type BookKey = keyof typeof PER_HUNDRED;
const BOOK_PATH = /^book(?:\/positions\/(\w+))?\/(floorValue|perBpBreakeven|vega)$/;

/** Figures that do not follow from the state alone. */
const UNEXPLAINED = /^(state|fit|move|quotedBonds|tipsPairs|conflated)\b|\/market[A-Z]\w+$/;

export interface Moved {
  readonly reading: Reading;
  /** With no `*`. */
  readonly path: string;
  readonly value: number;
  /** The figure at the last close. A rule that is newer than that does not know it. */
  readonly lastClose: number | undefined;
  readonly closingBook: ClosingBook | undefined;
}

/** Why a figure has moved since the last close, if that can be said. */
export function explain({ reading, path, value, ...before }: Moved): Explanation | undefined {
  const { move, book } = reading;
  if (move && path === `horizons/${move.years}y/deflation`) {
    const { change, drift, quotes } = move;
    return { change, market: change - drift, time: drift, quotes: largest(quotes) };
  }
  if (UNEXPLAINED.test(path)) return undefined;

  const [, cusip, key] = BOOK_PATH.exec(path) ?? [];
  if (key && book && before.closingBook) {
    return explainBook(reading, book, before.closingBook, key as BookKey, cusip);
  }
  const parts = split(reading, picker(path));
  if (!parts || before.lastClose === undefined) return parts;
  const change = value - before.lastClose;
  // Fields go in the schema's order, so that an alert resent from a checkpoint has the same bytes.
  const { market, quotes } = parts;
  return { change, market, time: change - market, quotes };
}

/** The market and time act on the positions of the last close. Changes to them are at today's marks. */
function explainBook(
  reading: Reading,
  book: BookFigures,
  closing: ClosingBook,
  key: BookKey,
  cusip: string | undefined,
): Explanation | undefined {
  type Rows = NonNullable<BookFigures['positions']>;
  const rowsOf = ({ positions = [] }: ClosingBook): Rows =>
    positions.filter((row) => row.cusip === (cusip ?? row.cusip) && row[key] !== undefined);
  const markedAt =
    (rows: Rows): Picker =>
    ({ bonds = [] }) => {
      const marks = new Map(bonds.map((bond) => [bond.cusip, bond[PER_HUNDRED[key]]]));
      return sum(rows.map((row) => (row.face * (marks.get(row.cusip) ?? 0)) / 100));
    };
  const [held, heldBefore] = [rowsOf(book), rowsOf(closing)];
  const parts = split(reading, markedAt(heldBefore));
  if (!parts) return undefined;

  const total = (rows: Rows): number => sum(rows.map((row) => row[key] ?? 0));
  const change = total(held) - total(heldBefore);
  const positions = markedAt(held)(reading) - markedAt(heldBefore)(reading);
  const { market, quotes } = parts;
  return { change, market, time: change - market - positions, positions, quotes };
}

function split(reading: Reading, pick: Picker): Explanation | undefined {
  const causes = causesOf(reading, pick);
  const market = causes ? causes.now - causes.atRest : NaN;
  return causes && Number.isFinite(market) ? { market, quotes: largest(causes.quotes) } : undefined;
}

function picker(path: string): Picker {
  const figure = parseFigure(path);
  return (figures: Figures) => {
    let found = NaN;
    figure.visit(figures as Reading, (_, value) => (found = value));
    return found;
  };
}

function largest(quotes: Explanation['quotes']): Explanation['quotes'] {
  const size = sum(quotes.map(({ contribution }) => Math.abs(contribution)));
  return quotes
    .slice(0, QUOTES_NAMED)
    .filter(({ contribution }) => Math.abs(contribution) > LEAST_SHARE * size);
}
