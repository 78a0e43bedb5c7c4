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
] as const;
export const HISTORY_FIGURES = [...HORIZON_FIGURES, 'parSpreadBp'] as const;
export type HistoryFigure = (typeof HISTORY_FIGURES)[number];

export const ALERT_LOG_LENGTH = 500;

export interface HistoryQuery {
  readonly market?: string;
  readonly figure: HistoryFigure;
  readonly years: number;
}

/** One figure of one monitor, oldest first. Times are epoch milliseconds. */
export interface Series {
  readonly monitor: string;
  readonly times: number[];
  readonly values: number[];
  /** Whether the monitor's health was ok. */
  readonly healthy: boolean[];
}

export interface HistoryResponse {
  readonly schema: 1;
  readonly series: Series[];
  /** Oldest first. */
  readonly alerts: Alert[];
}

export function figureOf(reading: Reading, { figure, years }: HistoryQuery): number | undefined {
  if (figure === 'parSpreadBp') return reading.parSpreadBp;
  return reading.horizons.find((horizon) => horizon.years === years)?.[figure];
}

/** The same for an alert message that is delivered again. */
export function alertIdentity(alert: Alert): string {
  return [alert.id, alert.epoch, alert.state, alert.sequence, alert.since].join(' ');
}
