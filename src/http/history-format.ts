import type { Alert } from '../monitor/alerts/alert.js';
import type { Reading } from '../monitor/reading.js';

// Shared with the page, so nothing here may need Node.

export const HORIZON_FIGURES = [
  'deflation',
  'deflationPriced',
  'expectedInflationPct',
  'breakevenPct',
  'riskPremiumBp',
  'floorValue',
  'volatilityPct',
  'liquidityBp',
  'marketDeflationPriced',
] as const;
/** With `cusip`. */
export const BOND_FIGURES = [
  'floorValue',
  'floorForward',
  'floorSpreadBp',
  'floorProbability',
  'floorProbabilityPriced',
  'floorPerBpBreakeven',
  'floorVega',
  'indexRatio',
] as const;
/** With `cusip` too, on the days that the bond was quoted. */
export const QUOTE_FIGURES = ['price', 'yieldPct', 'modelYieldPct', 'distanceBp'] as const;
/** With `book`: of the whole book, or with `cusip` as well, of one position. */
export const BOOK_FIGURES = ['floorValue', 'perBpBreakeven', 'vega'] as const;
export const HISTORY_FIGURES = [...HORIZON_FIGURES, 'parSpreadBp'] as const;
export type HistoryFigure = (
  typeof HISTORY_FIGURES | typeof BOND_FIGURES | typeof QUOTE_FIGURES | typeof BOOK_FIGURES
)[number];

/** The most alerts that /api/history gives. /api/alerts/log pages through the rest. */
export const ALERT_LOG_LENGTH = 500;

export interface HistoryQuery {
  readonly market?: string;
  readonly monitor?: string;
  readonly figure: HistoryFigure;
  /** Of the horizon. It means nothing for a bond or the book. */
  readonly years: number;
  readonly cusip?: string;
  readonly book?: boolean;
  /** The first and last steps wanted, as dates. */
  readonly from?: string;
  readonly to?: string;
}

/** One figure of one monitor, oldest first. Times are epoch milliseconds. */
export interface Series {
  readonly monitor: string;
  readonly times: number[];
  readonly values: number[];
  /** Whether health was ok and, for a bond's floor or the book, the figure could be booked. */
  readonly healthy: boolean[];
  /** True for a close, false for a provisional reading. */
  readonly final?: boolean[];
  /** How often the close has been restated: 0 for most. */
  readonly revisions?: number[];
}

export interface HistoryResponse {
  readonly schema: 1;
  readonly series: Series[];
  /** Oldest first. */
  readonly alerts: Alert[];
}

type Numbers = Partial<Record<HistoryFigure, number>>;

export function figureOf(reading: Reading, query: HistoryQuery): number | undefined {
  return subjectOf(reading, query)?.[query.figure];
}

/** The part of a reading that holds the figure. */
function subjectOf(reading: Reading, query: HistoryQuery): Numbers | undefined {
  const { figure, years, cusip, book } = query;
  const isWanted = (row: { cusip: string }): boolean => row.cusip === cusip;
  if (book) return cusip === undefined ? reading.book : reading.book?.positions?.find(isWanted);
  if (cusip !== undefined) {
    return isQuoteFigure(figure)
      ? reading.quotedBonds?.find(isWanted)
      : reading.bonds?.find(isWanted);
  }
  if (figure === 'parSpreadBp') return reading;
  return reading.horizons.find((horizon) => horizon.years === years);
}

export function isQuoteFigure(figure: HistoryFigure): boolean {
  return QUOTE_FIGURES.some((name) => name === figure);
}

/** The same for an alert message that is delivered again. */
export function alertIdentity(alert: Alert): string {
  return [alert.id, alert.epoch, alert.state, alert.sequence, alert.since].join(' ');
}
