/** The names of what is stored, shared with the generated dashboards. */

/** The `schema` tag of every point. It changes when a name or a meaning does. */
export const SERIES_VERSION = 1;

export const POLICY = {
  /** Final readings and alerts, kept for ever. */
  history: 'history',
  /** Recent readings, provisional or final, and operations figures, kept for `tickRetention`. */
  ticks: 'ticks',
} as const;
export type Policy = (typeof POLICY)[keyof typeof POLICY];

export const MEASUREMENT = {
  reading: 'reading',
  horizon: 'horizon',
  threshold: 'threshold',
  quantile: 'quantile',
  density: 'density',
  option: 'option',
  forward: 'forward',
  bond: 'bond',
  quotedBond: 'quoted_bond',
  tipsPair: 'tips_pair',
  book: 'book',
  position: 'position',
  factor: 'factor',
  fit: 'fit',
  alert: 'alert',
  alertAction: 'alert_action',
  operations: 'operations',
  rejections: 'rejections',
  queue: 'queue',
} as const;
export type Measurement = (typeof MEASUREMENT)[keyof typeof MEASUREMENT];

/** The `source` tag, which keeps the simulator's series apart from real ones. */
export function sourceOf(simulated: boolean | undefined): 'simulated' | 'real' {
  return simulated ? 'simulated' : 'real';
}

/** The `healthLevel` field: a number, so that it can be charted. */
export const HEALTH_LEVEL = { ok: 0, warming: 1, degraded: 2 } as const;
