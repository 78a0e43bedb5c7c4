/** ln of the largest modulus that can be asked for, and minus that of the smallest. */
export const LOG_RANGE = 48;

const PER_UNIT = 32;
const PER_TURN = 256;
const ANGLE = (2 * Math.PI) / PER_TURN;

const EXP = Float64Array.from({ length: 2 * LOG_RANGE * PER_UNIT + 1 }, (_, i) =>
  Math.exp(i / PER_UNIT - LOG_RANGE),
);
const COS_SIN = Float64Array.from({ length: 2 * PER_TURN }, (_, i) =>
  (i % 2 === 0 ? Math.cos : Math.sin)((i >> 1) * ANGLE),
);

/**
 * Writes e^(a + i·b) to 1e-13, real part first, from tables and short series. A Fourier sum is
 * little else, and this takes a fraction of the time of Math.exp, Math.cos and Math.sin.
 */
export function writeExponential(a: number, b: number, out: Float64Array, at: number): void {
  const i = ((a + LOG_RANGE) * PER_UNIT + 0.5) | 0;
  const r = a - (i / PER_UNIT - LOG_RANGE);
  const r2 = r * r;
  const modulus = EXP[i] * (1 + r + r2 * (1 / 2 + r * (1 / 6) + r2 * (1 / 24 + r * (1 / 120))));

  const turns = Math.floor(b * (1 / ANGLE) + 0.5);
  const t = b - turns * ANGLE;
  const t2 = t * t;
  const cos = modulus * (1 - t2 * (1 / 2 - t2 * (1 / 24)));
  const sin = modulus * t * (1 - t2 * (1 / 6 - t2 * (1 / 120)));
  const j = 2 * (turns & (PER_TURN - 1));
  out[at] = COS_SIN[j] * cos - COS_SIN[j + 1] * sin;
  out[at + 1] = COS_SIN[j + 1] * cos + COS_SIN[j] * sin;
}
