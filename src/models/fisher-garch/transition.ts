import { Estimate } from '../../filters/estimate.js';
import { KalmanFilter } from '../../filters/kalman.js';
import type { Likelihood } from '../../filters/likelihood.js';
import { type FisherGarchParameters, leastVariance, nextVariance } from './parameters.js';

const [R, MU, H] = [0, 1, 2];
const at = (i: number, j: number): number => 3 * i + j;

/** Gauss-Hermite points and weights for a standard normal. */
const POINTS = [0, 1.154405394739968, 2.366759410734541, 3.750439717725742].flatMap((point, i) => {
  const weight = [0.4571428571428571, 0.2401231786050127, 0.0307571239675865, 0.0005482688559722][
    i
  ];
  return (i === 0 ? [0] : [point, -point]).map((z) => ({ z, weight }));
});

/** One week of (R, μ, h), where h is the variance of the coming week's growth of the log index. */
export class WeeklyTransition {
  private readonly kalman = new KalmanFilter(3);

  constructor(private readonly p: FisherGarchParameters) {}

  stationary(): Estimate {
    const { theta, kappa, sigma, nu, beta, gamma, rho, w, b } = this.p;
    const covariance = (rho * sigma * gamma) / (1 - kappa * beta);
    return Estimate.of(
      [theta, nu, w],
      [
        [sigma ** 2 / (1 - kappa ** 2), covariance, 0],
        [covariance, gamma ** 2 / (1 - beta ** 2), 0],
        [0, 0, this.shockVariance(w) / (1 - b * b)],
      ].flat(),
    );
  }

  /** `growth` is that of the log index over the week, where it is known. */
  advance(estimate: Estimate, growth: number | undefined, likelihood?: Likelihood): void {
    const { theta, kappa, sigma, nu, beta, gamma, rho, w, b } = this.p;
    const { x, P } = estimate;
    x[R] = theta + kappa * (x[R] - theta);
    x[MU] = nu + beta * (x[MU] - nu);
    scale(P, R, kappa);
    scale(P, MU, beta);
    P[at(R, R)] += sigma * sigma;
    P[at(MU, MU)] += gamma * gamma;
    P[at(R, MU)] = P[at(MU, R)] += rho * sigma * gamma;

    if (growth !== undefined && w > 0) {
      // ln(I_t/I_t−1) = μ − h/2 + √h·ε
      const measurement = { form: [0, 0, 1, -0.5], value: growth, variance: x[H] };
      this.kalman.updateWith(estimate, measurement, likelihood);
      this.applySurprise(estimate, growth);
    } else {
      scale(P, H, b);
      P[at(H, H)] += this.shockVariance(x[H]);
      x[H] = w + b * (x[H] - w);
    }
  }

  /**
   * The next variance holds 1/h, which a normal belief about h cannot be carried through. So its
   * points are spread as a lognormal, all positive, and each is weighed by how well it explains
   * the surprise.
   */
  private applySurprise({ x, P }: Estimate, growth: number): void {
    const { p } = this;
    const h = Math.max(x[H], leastVariance(p));
    const before = Math.max(0, P[at(H, H)]);
    const spread = Math.sqrt(Math.log1p(before / (h * h)));
    const points = POINTS.map(({ z, weight }) => {
      const variance = Math.max(leastVariance(p), h * Math.exp(spread * (z - spread / 2)));
      const surprise = growth - x[MU] + variance / 2;
      const logWeight = Math.log(weight / Math.sqrt(variance)) - surprise ** 2 / (2 * variance);
      return { logWeight, next: nextVariance(p, variance, surprise) };
    });
    const heaviest = Math.max(...points.map(({ logWeight }) => logWeight));
    let [total, mean, square] = [0, 0, 0];
    for (const { logWeight, next } of points) {
      const weight = Math.exp(logWeight - heaviest);
      total += weight;
      mean += weight * next;
      square += weight * next * next;
    }
    x[H] = mean / total;
    const after = Math.max(0, square / total - x[H] ** 2);
    scale(P, H, after < before ? Math.sqrt(after / before) : 1);

    // The surprise is only as sure as μ is.
    const slope = 2 * p.a * ((growth - x[MU]) / h - p.c);
    P[at(H, H)] = after + slope * slope * P[at(MU, MU)];
  }

  /** Var[a(ε² − 1 − 2c·√h·ε)] */
  private shockVariance(h: number): number {
    const { a, c } = this.p;
    return a * a * (2 + 4 * c * c * h);
  }
}

/** The covariance after one factor is multiplied by a number. */
function scale(P: Float64Array, factor: number, by: number): void {
  for (let i = 0; i < 3; i++) {
    P[at(i, factor)] *= by;
    P[at(factor, i)] *= by;
  }
}
