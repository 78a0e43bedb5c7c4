const SQRT_TWO_PI = Math.sqrt(2 * Math.PI);

export function normalDensity(x: number): number {
  return Math.exp(-0.5 * x * x) / SQRT_TWO_PI;
}

/** The standard normal distribution function, to 1e-14: approximation 5666 of Hart et al. (1968). */
export function normalCdf(x: number): number {
  const a = Math.abs(x);
  let tail: number;
  if (a < 7) {
    let p = 0.0352624965998911 * a + 0.700383064443688;
    p = ((p * a + 6.37396220353165) * a + 33.912866078383) * a + 112.079291497871;
    p = (p * a + 221.213596169931) * a + 220.206867912376;
    let q = (0.0883883476483184 * a + 1.75566716318264) * a + 16.064177579207;
    q = ((q * a + 86.7807322029461) * a + 296.564248779674) * a + 637.333633378831;
    q = (q * a + 793.826512519948) * a + 440.413735824752;
    tail = (Math.exp(-0.5 * a * a) * p) / q;
  } else {
    // Laplace's continued fraction for Mills' ratio.
    tail = normalDensity(a) / (a + 1 / (a + 2 / (a + 3 / (a + 4 / (a + 0.65)))));
  }
  return x > 0 ? 1 - tail : tail;
}
