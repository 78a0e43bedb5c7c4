import type { Printer } from '../terminal/printer.js';
import { horizonOf, type ReadingShape } from '../terminal/reading-columns.js';
import { formatTenor } from '../../market/instrument.js';
import type { Reading } from '../../monitor/reading.js';
import type { HorizonFigures } from '../../pricing/figures.js';
import { formatFigures } from '../reports/figures-table.js';
import { fixed, percent } from '../table.js';

interface TableColumn {
  /** Two lines, which keeps the table narrow. */
  readonly head: readonly [string, string];
  readonly width?: number;
  readonly isText?: boolean;
  readonly cell: (reading: Reading) => string;
}

const USUAL_WIDTH = 7;
const MAIN_YEARS = 5;
const MOST_MOVERS = 5;

/** A line for each reading, and then the last one in full. */
export function readingTable(shape: ReadingShape, everyTick: boolean): Printer<Reading> {
  const columns = columnsOf(shape, everyTick);
  const widths = columns.map(({ head, width = USUAL_WIDTH }) =>
    Math.max(width, ...head.map(({ length }) => length)),
  );
  const line = (cells: string[]): string =>
    `${cells
      .map((cell, at) => (columns[at].isText ? cell.padEnd(widths[at]) : cell.padStart(widths[at])))
      .join('  ')
      .trimEnd()}\n`;
  const header = [0, 1].map((row) => line(columns.map(({ head }) => head[row]))).join('');
  let last: Reading | undefined;
  return {
    print(reading) {
      const lead = last ? '' : header;
      last = reading;
      return lead + line(columns.map(({ cell }) => cell(reading)));
    },
    end: () => (last ? inFull(last) : ''),
  };
}

function columnsOf(
  { settings, hasBook, hasLiquidity = false }: ReadingShape,
  everyTick: boolean,
): TableColumn[] {
  const { horizons, explain } = settings;
  const main = horizons.includes(MAIN_YEARS) ? MAIN_YEARS : Math.max(...horizons);
  const at = (
    years: number,
    title: string,
    cell: (figures: Partial<HorizonFigures>) => string,
  ): TableColumn => ({
    head: [title, formatTenor(years)],
    cell: (reading) => cell(horizonOf(reading, years) ?? {}),
  });
  const columns: (TableColumn | false)[] = [
    { head: ['', 'step'], width: 10, isText: true, cell: ({ step }) => step },
    everyTick && {
      head: ['', 'time (UTC)'],
      width: 12,
      isText: true,
      cell: ({ time, final }) => (final ? 'final' : time.slice(11, 23)),
    },
    ...horizons.map((years, index) =>
      at(years, index === 0 ? 'deflation' : '', (one) => percent(one.deflation)),
    ),
    at(main, 'priced', (one) => percent(one.deflationPriced)),
    at(main, 'expected %', (one) => fixed(one.expectedInflationPct, 2)),
    at(main, 'breakeven %', (one) => fixed(one.breakevenPct, 2)),
    hasLiquidity && at(main, 'liquidity bp', (one) => fixed(one.liquidityBp, 0)),
    at(main, 'floor', (one) => fixed(one.floorValue, 3)),
    hasBook && {
      head: ["book's", 'floors'],
      width: 11,
      cell: ({ book }) => fixed(book?.floorValue, 0) + (book?.bookable === false ? '!' : ''),
    },
    explain && { head: ['move', 'points'], cell: ({ move }) => points(move?.change) },
    explain && {
      head: ['', 'mostly from'],
      width: 20,
      isText: true,
      cell: ({ move }) => move?.quotes.at(0)?.instrument ?? '-',
    },
    { head: ['', 'health'], isText: true, cell: ({ health }) => health.status },
  ];
  return columns.filter((column) => column !== false);
}

function inFull(reading: Reading): string {
  const { step, model, health, move, fit } = reading;
  const lines = [
    `${step}, ${model}: ${health.status}`,
    ...health.reasons.map(({ message }) => `  ${message}`),
  ];
  if (fit.length > 0) {
    const errors = fit.map(
      ({ kind, quotes, rmseBp }) => `${quotes} ${kind} to ${fixed(rmseBp, 1)} bp`,
    );
    lines.push(`Quotes fitted: ${errors.join(', ')}`);
  }
  if (move) {
    const movers = move.quotes
      .slice(0, MOST_MOVERS)
      .map(({ instrument, contribution }) => `${instrument} ${points(contribution)}`);
    const causes = [...movers, `time ${points(move.drift)}`].join(', ');
    lines.push(
      `${formatTenor(move.years)} deflation moved ${points(move.change)} points from ${percent(move.lastClose)}: ${causes}`,
    );
  }
  return `\n${lines.join('\n')}\n\n${formatFigures(reading)}`;
}

function points(change: number | undefined): string {
  return change === undefined ? '-' : fixed(100 * change, 2).replace(/^(?=\d)/, '+');
}
