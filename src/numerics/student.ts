/** The 95th percentile of `studentCdf`. */
export const STUDENT_95TH = 2.131846786326649 * Math.SQRT1_2;

/** Student's distribution with four degrees of freedom, scaled to a variance of one. */
export function studentCdf(z: number): number {
  const q = z / Math.sqrt(2 + z * z);
  return Math.min(1, Math.max(0, 0.5 + (q * (3 - q * q)) / 4));
}
