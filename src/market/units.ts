export const PERCENT = 0.01;
export const BASIS_POINT = 0.0001;
/** Bond prices and floors are quoted per 100 of principal. */
export const PAR = 100;

/** A continuously compounded rate as an annually compounded one, in percent. */
export function annualPct(continuousRate: number): number {
  return 100 * Math.expm1(continuousRate);
}

/** The growth of the log index when annual inflation averages `pct` for some years. */
export function logGrowth(pct: number, years: number): number {
  return years * Math.log1p(pct * PERCENT);
}
