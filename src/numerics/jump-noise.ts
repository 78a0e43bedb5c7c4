import { MOST_NODES, RUNG_RATIO } from './fourier-nodes.js';
import type { JumpDiffusion } from './law.js';
import { TailBound } from './tail-bound.js';

/** As a `Law` gives them, for a mass of one. `vega` is the put's slope in the standard deviation. */
export interface Sums {
  cdf: number;
  density: number;
  put: number;
  vega: number;
}

/** The tightest that any law is asked for, since all those of a horizon share the weights. */
const LOG_TOLERANCE = Math.log(2e-11);
const WEIGHTS_PER_NODE = 6;
/** In w². J is so nearly straight there that a wide difference is the more exact. */
const SLOPE_STEP = 2 ** -6;

/**
 * Normal noise with jumps, symmetric about zero, so that its transform ρ(u) is real. The sums and
 * their bounds are those of `FourierLaw`, and become series in cos(u·z) and sin(u·z).
 */
export class JumpNoise {
  private readonly tail: TailBound;
  /** J(i·u_k) at the nodes of each rung of the ladder. */
  private readonly jumpsByRung = new Map<number, number[]>();
  private variance = NaN;
  private jumpRate = NaN;
  /** Less than the tolerance lies further out than this. */
  private edge = NaN;
  /** ln E[e^noise] */
  private logGrowth = NaN;
  private series: Series | undefined;

  constructor(private readonly jumps: JumpDiffusion['jumps']) {
    const real = (s: number): number[] | undefined => {
      const perJump = jumps(s * s);
      return Number.isFinite(perJump) ? [0, (s * s) / 2, perJump] : undefined;
    };
    this.tail = new TailBound({ real }, 1, LOG_TOLERANCE, true);
  }

  /** `moneyness` is the logarithm of the strike over the forward. */
  sum(variance: number, jumpRate: number, moneyness: number, into: Sums): void {
    if (variance !== this.variance || jumpRate !== this.jumpRate) this.reshape(variance, jumpRate);
    const z = moneyness + this.logGrowth;
    if (Math.abs(z) >= this.edge) {
      into.density = into.vega = 0;
      into.cdf = z > 0 ? 1 : 0;
      into.put = z > 0 ? Math.max(0, -Math.expm1(-moneyness)) : 0;
      return;
    }
    const { h, weights, aliasing, tiltedMean, deviation } = (this.series ??= this.makeSeries());
    let cos = Math.cos((h * z) / 2);
    let sin = Math.sin((h * z) / 2);
    const stepCos = cos * cos - sin * sin;
    const stepSin = 2 * sin * cos;
    let cdf = 0;
    let density = 0;
    let put = 0;
    let stretch = 0;
    for (let at = 0; at < weights.length; at += WEIGHTS_PER_NODE) {
      density += weights[at] * cos;
      cdf += weights[at + 1] * sin;
      put += weights[at + 2] * cos - weights[at + 3] * sin;
      stretch += weights[at + 4] * cos + weights[at + 5] * sin;
      const next = cos * stepCos - sin * stepSin;
      sin = sin * stepCos + cos * stepSin;
      cos = next;
    }
    const aliased = Math.exp(-moneyness) / aliasing;
    stretch += (tiltedMean - z) * (put + cdf) + (aliased * 2 * Math.PI * (1 - 1 / aliasing)) / h;
    into.cdf = Math.min(1, Math.max(0, 0.5 + cdf));
    into.density = Math.max(0, density);
    into.put = Math.max(0, 0.5 - aliased - put);
    into.vega = stretch / deviation;
  }

  private reshape(variance: number, jumpRate: number): void {
    this.variance = variance;
    this.jumpRate = jumpRate;
    this.edge = this.tail.edge([variance, jumpRate]);
    this.logGrowth = variance / 2 + jumpRate * this.jumps(1);
    this.series = undefined;
  }

  /** Made late, since a floor far out of the money needs only the edge. */
  private makeSeries(): Series {
    const { variance, jumpRate, jumps } = this;
    const rung = Math.ceil(Math.log(2 * this.edge) / Math.log(RUNG_RATIO));
    const h = 2 * Math.PI * RUNG_RATIO ** -rung;
    const atNodes = this.jumpsByRung.get(rung) ?? [];
    this.jumpsByRung.set(rung, atNodes);

    let weights: number[] = [];
    for (let k = 0; ; k++) {
      const u = (k + 0.5) * h;
      const logModulus = (-u * u * variance) / 2 + jumpRate * (atNodes[k] ??= jumps(-u * u));
      if (logModulus < LOG_TOLERANCE + Math.log(Math.PI)) break;
      if (k === MOST_NODES || Number.isNaN(logModulus)) {
        weights = new Array<number>(WEIGHTS_PER_NODE).fill(NaN);
        break;
      }
      const plain = (h / Math.PI) * Math.exp(logModulus);
      const once = plain / (1 + u * u);
      const twice = once / (1 + u * u);
      weights.push(plain, plain / u, once, once / u, twice * (1 - u * u), twice * 2 * u);
    }

    // Twice the slope of ln ψ in w² is the variance at w = 0, and the tilted mean at w = 1.
    const doubledSlope = (square: number): number =>
      variance +
      (jumpRate * (jumps(square + SLOPE_STEP) - jumps(square - SLOPE_STEP))) / SLOPE_STEP;
    const aliasing = 1 + Math.exp((2 * Math.PI) / h);
    return {
      h,
      weights,
      aliasing,
      tiltedMean: doubledSlope(1),
      deviation: Math.sqrt(doubledSlope(0)),
    };
  }
}

interface Series {
  readonly h: number;
  /** For each node: one of the density, one of the cdf, two of the put and two of its vega. */
  readonly weights: readonly number[];
  readonly aliasing: number;
  readonly tiltedMean: number;
  readonly deviation: number;
}
