/** Figures are given to ten decimals. Further digits would be noise, and slow to print. */
export const DECIMAL_SCALE = 1e10;
/** From here on a double has no digits to spare. */
const LARGEST_ROUNDED = 1e5;

export function rounded(value: number): number {
  if (!(Math.abs(value) < LARGEST_ROUNDED)) return value;
  return Math.floor(value * DECIMAL_SCALE + 0.5) / DECIMAL_SCALE;
}

/** A value as it is published, or nothing where the model cannot give it. */
export function asFigure(value: number): number | undefined {
  return Number.isFinite(value) ? rounded(value) : undefined;
}
