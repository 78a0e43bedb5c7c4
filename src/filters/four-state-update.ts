import type { Estimate } from './estimate.js';
import type { Likelihood } from './likelihood.js';

/** z = a + H·x + noise of variance R, where `form` is [a, ...H]. */
export interface LinearMeasurement {
  readonly form: readonly number[];
  readonly value: number;
  readonly variance: number;
}

/**
 * The Kalman update written out for four states, as the yield-curve models have. The estimate stays
 * in registers from one measurement to the next, which the general loops cannot manage.
 */
// prettier-ignore
export function updateFourStates(
  { x, P }: Estimate,
  measurements: readonly LinearMeasurement[],
  likelihood?: Likelihood,
): void {
  let x0 = x[0], x1 = x[1], x2 = x[2], x3 = x[3];
  let p00 = P[0], p01 = P[1], p02 = P[2], p03 = P[3];
  let p11 = P[5], p12 = P[6], p13 = P[7], p22 = P[10], p23 = P[11], p33 = P[15];

  for (let m = 0; m < measurements.length; m++) {
    const { form, value, variance } = measurements[m];
    const h0 = form[1], h1 = form[2], h2 = form[3], h3 = form[4];
    // g = P·Hᵀ,  S = H·g + R,  v = z − a − H·x
    const g0 = p00 * h0 + p01 * h1 + (p02 * h2 + p03 * h3);
    const g1 = p01 * h0 + p11 * h1 + (p12 * h2 + p13 * h3);
    const g2 = p02 * h0 + p12 * h1 + (p22 * h2 + p23 * h3);
    const g3 = p03 * h0 + p13 * h1 + (p23 * h2 + p33 * h3);
    const HPH = h0 * g0 + h1 * g1 + (h2 * g2 + h3 * g3);
    const S = HPH < 0 ? variance : HPH + variance;
    const v = value - form[0] - (h0 * x0 + h1 * x1 + (h2 * x2 + h3 * x3));
    // K = g/S,  x += K·v,  P −= K·gᵀ
    const inverse = 1 / S;
    const k0 = g0 * inverse, k1 = g1 * inverse, k2 = g2 * inverse, k3 = g3 * inverse;
    x0 += k0 * v; x1 += k1 * v; x2 += k2 * v; x3 += k3 * v;
    p00 -= k0 * g0; p01 -= k0 * g1; p02 -= k0 * g2; p03 -= k0 * g3;
    p11 -= k1 * g1; p12 -= k1 * g2; p13 -= k1 * g3;
    p22 -= k2 * g2; p23 -= k2 * g3; p33 -= k3 * g3;
    likelihood?.add(v, S);
  }

  x[0] = x0; x[1] = x1; x[2] = x2; x[3] = x3;
  P[0] = p00; P[5] = p11; P[10] = p22; P[15] = p33;
  P[1] = P[4] = p01; P[2] = P[8] = p02; P[3] = P[12] = p03;
  P[6] = P[9] = p12; P[7] = P[13] = p13; P[11] = P[14] = p23;
}
