/** Bounds on input, well above real use. Past one comes a refusal that names it. */
export const LIMITS = {
  /** Characters in one record of ticks. */
  recordLength: 1_000_000,
  nesting: 16,
  snapshotTicks: 5_000,
  /** Distinct instruments that one monitor remembers. */
  instruments: 10_000,
  /** How far a tick may be dated after the record that carries it. */
  clockSkewMs: 5 * 60_000,
} as const;

/** How many of a monitor's latest closed steps can be corrected. */
export const CORRECTABLE_STEPS = 10;
