import type { Random } from '../../numerics/random.js';

/** Below this mean, counting up from zero is quicker, and rejection is not valid. */
const LEAST_MEAN_FOR_REJECTION = 10;
const SMALL_LOG_FACTORIALS = [0];
for (let k = 1; k < 2_048; k++)
  SMALL_LOG_FACTORIALS.push(SMALL_LOG_FACTORIALS[k - 1] + Math.log(k));

/** How many of n trials succeed. Exact, in a time that does not grow with n. */
export function binomial(random: Random, n: number, p: number): number {
  if (p > 0.5) return n - binomial(random, n, 1 - p);
  return n * p < LEAST_MEAN_FOR_REJECTION ? byInversion(random, n, p) : byRejection(random, n, p);
}

function byInversion(random: Random, n: number, p: number): number {
  const odds = p / (1 - p);
  let mass = Math.exp(n * Math.log1p(-p));
  let left = random.uniform() - mass;
  let k = 0;
  while (left > 0 && k < n && mass > 0) {
    mass *= (odds * (n - k)) / ++k;
    left -= mass;
  }
  return k;
}

/** Transformed rejection with a squeeze: Hörmann's (1993) BTRS, in his letters. */
function byRejection(random: Random, n: number, p: number): number {
  const deviation = Math.sqrt(n * p * (1 - p));
  const b = 1.15 + 2.53 * deviation;
  const a = -0.0873 + 0.0248 * b + 0.01 * p;
  const alpha = (2.83 + 5.1 / b) * deviation;
  const m = Math.floor((n + 1) * p);
  for (;;) {
    const u = random.uniform() - 0.5;
    const v = random.uniform();
    const us = 0.5 - Math.abs(u);
    const k = Math.floor(((2 * a) / us + b) * u + n * p + 0.5);
    if (k < 0 || k > n) continue;
    if (us >= 0.07 && v <= 0.92 - 4.2 / b) return k;
    const logRatio =
      logFactorial(m) +
      logFactorial(n - m) -
      logFactorial(k) -
      logFactorial(n - k) +
      (k - m) * Math.log(p / (1 - p));
    if (Math.log((v * alpha) / (a / (us * us) + b)) <= logRatio) return k;
  }
}

function logFactorial(k: number): number {
  if (k < SMALL_LOG_FACTORIALS.length) return SMALL_LOG_FACTORIALS[k];
  return (k + 0.5) * Math.log(k) - k + Math.log(2 * Math.PI) / 2 + 1 / (12 * k);
}
