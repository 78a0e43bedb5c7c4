import type { Risk } from './figures.js';

const BINS = 30;
/** The histogram stops here, so that a few wild paths do not squeeze the rest into one bin. */
const SHARE_IN_HISTOGRAM = 0.999;
const ROUND_STEPS = [1, 2, 2.5, 5, 10];
/** The slope of the quantile is measured over this many deviations of its rank, either way. */
const RANK_DEVIATIONS = 2;

/** The measures of simulated present values, which it sorts in place. */
export function riskOf(values: Float64Array, confidence: number, floorCosts?: Float64Array): Risk {
  const n = values.length;
  values.sort();
  const quantile = (share: number): number =>
    values[Math.min(n - 1, Math.max(0, Math.ceil(share * n - 1e-6) - 1))];
  const valueAtRisk = quantile(confidence);
  const reach = RANK_DEVIATIONS * Math.sqrt((confidence * (1 - confidence)) / n);

  const all = meanOf(values);
  // CTE = VaR + E[(X − VaR)⁺]/(1 − p), whose error is that of the mean alone, to first order.
  const excess = meanOf(values.map((value) => Math.max(0, value - valueAtRisk)));
  const floor = floorCosts && meanOf(floorCosts);
  return {
    mean: all.mean,
    valueAtRisk,
    tailExpectation: valueAtRisk + excess.mean / (1 - confidence),
    floorCost: floor?.mean,
    standardErrors: {
      mean: all.error,
      valueAtRisk:
        (quantile(confidence + reach) - quantile(confidence - reach)) / (2 * RANK_DEVIATIONS),
      tailExpectation: excess.error / (1 - confidence),
      floorCost: floor?.error,
    },
    histogram: histogramOf(values, quantile(SHARE_IN_HISTOGRAM)),
  };
}

function meanOf(values: Float64Array): { mean: number; error: number } {
  const n = values.length;
  const mean = values.reduce((total, value) => total + value, 0) / n;
  const squares = values.reduce((total, value) => total + (value - mean) ** 2, 0);
  return { mean, error: Math.sqrt(squares / (n - 1) / n) };
}

function histogramOf(sorted: Float64Array, top: number): Risk['histogram'] {
  const width = (top - sorted[0]) / BINS || 1;
  const unit = 10 ** Math.floor(Math.log10(width));
  const step = unit * (ROUND_STEPS.find((round) => round * unit >= width) ?? 10);
  const from = step * Math.floor(sorted[0] / step);
  const binOf = (value: number): number => Math.max(0, Math.floor((value - from) / step));
  const counts = new Array<number>(binOf(top) + 1).fill(0);
  let beyond = 0;
  for (const value of sorted) {
    if (binOf(value) < counts.length) counts[binOf(value)]++;
    else beyond++;
  }
  return { from, step, counts, beyond };
}
