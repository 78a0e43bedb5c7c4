import { PERCENT } from '../../market/units.js';
import { mean, rootMeanSquare } from '../../numerics/statistics.js';
import { normalCdf } from '../../numerics/normal.js';
import { findRoot } from '../../numerics/root.js';

/** A distribution for one year's growth of the log index. */
export interface Forecast {
  readonly centre: number;
  readonly deviation: number;
  cdf(growth: number): number;
}

/** One forecast set against what happened. Growths are of the log index. */
export interface Judged {
  readonly centre: number;
  /** The 90% band. */
  readonly low: number;
  readonly high: number;
  readonly deflation: number;
  readonly outcome: number;
  /** The probability that the forecast gave to outcomes below the true one. */
  readonly rank: number;
  readonly crps: number;
}

export interface Scores {
  readonly forecasts: number;
  readonly rmsePct: number;
  /** The share of outcomes inside the 90% band. */
  readonly coverage: number;
  readonly crpsPct: number;
  readonly brier: number;
  /** The share of ranks in each tenth. A forecast that is right about its own doubt has them even. */
  readonly ranks: readonly number[];
}

const BAND = [0.05, 0.95] as const;
const RANK_BINS = 10;
/** Chebyshev's inequality puts the band within this many deviations. */
const BAND_REACH = 4.5;
/** Beyond this, even Student's tails add under 1e-5 deviations to the score. */
const CRPS_REACH = 7;
const PANELS_PER_DEVIATION = 3;

export function forecastOf(centre: number, deviation: number, shape = normalCdf): Forecast {
  return { centre, deviation, cdf: (growth) => shape((growth - centre) / deviation) };
}

export function judge(forecast: Forecast, outcome: number): Judged {
  const { centre, deviation, cdf } = forecast;
  const reach = BAND_REACH * deviation;
  const [low, high] = BAND.map((probability) =>
    findRoot((z) => cdf(z) - probability, centre - reach, centre + reach, 1e-8),
  );
  const crps = crpsOf(forecast, outcome);
  return { centre, low, high, deflation: cdf(0), outcome, rank: cdf(outcome), crps };
}

// CRPS = ∫ (F(z) − 1{z ≥ outcome})² dz (Gneiting and Raftery 2007)
function crpsOf({ centre, deviation, cdf }: Forecast, outcome: number): number {
  const integral = (from: number, to: number, f: (z: number) => number): number => {
    const panels = Math.ceil((PANELS_PER_DEVIATION * (to - from)) / deviation);
    const width = (to - from) / panels;
    let total = 0;
    for (let i = 0; i < panels; i++) {
      // Gauss-Legendre with two points.
      const [middle, offset] = [from + (i + 0.5) * width, width / Math.sqrt(12)];
      total += ((f(middle - offset) + f(middle + offset)) * width) / 2;
    }
    return total;
  };
  const reach = CRPS_REACH * deviation;
  return (
    integral(Math.min(outcome, centre - reach), outcome, (z) => cdf(z) ** 2) +
    integral(outcome, Math.max(outcome, centre + reach), (z) => (1 - cdf(z)) ** 2)
  );
}

export function scoresOf(judged: readonly Judged[]): Scores {
  const share = (holds: (one: Judged) => boolean): number =>
    judged.filter(holds).length / judged.length;
  const binOf = ({ rank }: Judged): number => Math.min(RANK_BINS - 1, Math.floor(RANK_BINS * rank));
  return {
    forecasts: judged.length,
    rmsePct: rootMeanSquare(judged.map(({ centre, outcome }) => centre - outcome)) / PERCENT,
    coverage: share(({ rank }) => rank >= BAND[0] && rank <= BAND[1]),
    crpsPct: mean(judged.map(({ crps }) => crps)) / PERCENT,
    brier: mean(judged.map(({ deflation, outcome }) => (deflation - Number(outcome <= 0)) ** 2)),
    ranks: Array.from({ length: RANK_BINS }, (_, bin) => share((one) => binOf(one) === bin)),
  };
}
