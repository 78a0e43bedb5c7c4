import type { Estimate } from './estimate.js';
import { type LinearMeasurement, updateFourStates } from './four-state-update.js';
import type { Likelihood } from './likelihood.js';

export type { LinearMeasurement };

/**
 * The Kalman update, one measurement at a time. With independent errors that is exact, needs no
 * inverse, and lets any measurement be left out. Prediction is the model's own business.
 */
export class KalmanFilter {
  private readonly PH: Float64Array;

  constructor(size: number) {
    this.PH = new Float64Array(size);
  }

  update(
    estimate: Estimate,
    measurements: readonly LinearMeasurement[],
    likelihood?: Likelihood,
  ): void {
    if (estimate.size === 4) return updateFourStates(estimate, measurements, likelihood);
    for (const measurement of measurements) this.updateWith(estimate, measurement, likelihood);
  }

  updateWith(estimate: Estimate, measurement: LinearMeasurement, likelihood?: Likelihood): void {
    const { x, P, size } = estimate;
    const { form } = measurement;
    const { PH } = this;

    // v = z − a − H·x,  S = H·P·Hᵀ + R
    let innovation = measurement.value - form[0];
    let HPH = 0;
    for (let i = 0; i < size; i++) {
      let total = 0;
      for (let j = 0; j < size; j++) total += P[i * size + j] * form[j + 1];
      PH[i] = total;
      HPH += form[i + 1] * total;
      innovation -= form[i + 1] * x[i];
    }
    const S = Math.max(0, HPH) + measurement.variance;

    // K = P·Hᵀ/S,  x += K·v,  P −= K·H·P
    for (let i = 0; i < size; i++) {
      const gain = PH[i] / S;
      x[i] += gain * innovation;
      for (let j = i; j < size; j++) P[j * size + i] = P[i * size + j] -= gain * PH[j];
    }
    likelihood?.add(innovation, S);
  }
}
