import { type AffineForm, evaluate, type State } from './affine.js';
import { FourierNodes, RUNG_RATIO } from './fourier-nodes.js';
import { type Law, logMoment, momentsOf, tiltedMean, type Transform } from './law.js';
import { TailBound } from './tail-bound.js';

const LOG_PI = Math.log(Math.PI);

/**
 * A law recovered from its transform by midpoint sums over u_k = (k + ½)·h.
 *
 * Such a sum is the Fourier series of the payoff within L = 2π/h of z, so it has two errors.
 * The mass further than L from z is held under the tolerance by Chernoff bounds at the state in
 * hand. The series is cut at a node where |ψ| is small enough. From there |ψ| falls faster than 1/u,
 * so the terms of a probability that are left out add up to less than |ψ|/π. L comes from a fixed
 * ladder, so that coefficients are kept from one state to the next.
 */
export class FourierLaw implements Law {
  private readonly logMass: AffineForm;
  private readonly logGrowth: AffineForm | undefined;
  private readonly logTolerance: number;
  private readonly lower: TailBound;
  private readonly upper: TailBound;
  private readonly nodesByRung = new Map<number, FourierNodes>();

  private state: State | undefined;
  private lowEdge = NaN;
  private highEdge = NaN;
  private mass = NaN;
  private loaded: FourierNodes | undefined;
  private lastUsed: FourierNodes | undefined;
  private readonly expectedCount: number;
  private shape: { variance: AffineForm; tiltedMean: AffineForm } | undefined;

  /** `like` is a law of much the same width, whose search for the tails need not be repeated. */
  constructor(
    private readonly transform: Transform,
    tolerance: number,
    like?: Law,
  ) {
    const hint = like instanceof FourierLaw ? like : undefined;
    this.expectedCount = hint?.lastUsed?.count ?? 28;
    this.logMass = logMoment(transform, 0);
    this.logGrowth = transform.real(1);
    this.logTolerance = Math.log(tolerance);
    const pricesPuts = this.logGrowth !== undefined;
    this.lower = new TailBound(transform, -1, this.logTolerance, false, hint?.lower.rung);
    this.upper = new TailBound(transform, 1, this.logTolerance, pricesPuts, hint?.upper.rung);
  }

  expect(state: State, lowest: number, highest: number): void {
    this.moveTo(state);
    if (highest <= this.lowEdge || lowest >= this.high(state)) return;
    this.nodesFor(state, Math.max(lowest, this.lowEdge), Math.min(highest, this.highEdge));
  }

  // ψ(0)/2 − (1/π) Σ Im[ψ(i·u_k)·e^(−i·u_k·z)] / (k + ½)
  cdf(state: State, z: number): number {
    this.moveTo(state);
    if (z <= this.lowEdge) return 0;
    if (z >= this.high(state)) return this.mass;
    const nodes = this.nodesFor(state, z, z);
    if (!nodes) return NaN;
    const terms = nodes.shiftedTo(z);
    let total = 0;
    for (let k = 0; k < nodes.count; k++) total += terms[2 * k + 1] / (k + 0.5);
    return Math.min(this.mass, Math.max(0, this.mass / 2 - total / Math.PI));
  }

  // (h/π) Σ Re[ψ(i·u_k)·e^(−i·u_k·z)]
  density(state: State, z: number): number {
    this.moveTo(state);
    if (z <= this.lowEdge || z >= this.high(state)) return 0;
    const nodes = this.nodesFor(state, z, z);
    if (!nodes) return NaN;
    const terms = nodes.shiftedTo(z);
    let total = 0;
    for (let k = 0; k < nodes.count; k++) total += terms[2 * k];
    return Math.max(0, (nodes.h * total) / Math.PI);
  }

  // ψ(0)/2 − ψ(1)·e^(−z)/(1 + e^L) − (h/π) Σ Re[ψ(i·u_k)·e^(−i·u_k·z) / (u_k² + i·u_k)]
  put(state: State, z: number): number {
    this.moveTo(state);
    if (z <= this.lowEdge) return 0;
    const forward = this.logGrowth ? Math.exp(evaluate(this.logGrowth, state) - z) : NaN;
    if (z >= this.high(state)) return Math.max(0, this.mass - forward);
    const nodes = this.nodesFor(state, z, z);
    if (!nodes) return NaN;
    const { count, h } = nodes;
    const terms = nodes.shiftedTo(z);
    let total = 0;
    for (let k = 0; k < count; k++) {
      const u = (k + 0.5) * h;
      total += (terms[2 * k] * u + terms[2 * k + 1]) / (u * (u * u + 1));
    }
    const smooth = this.mass / 2 - forward / nodes.aliasing;
    return Math.max(0, smooth - (h * total) / Math.PI);
  }

  /** It sums over the nodes that `put` has loaded, so it takes no further exponentials of them. */
  putSlopes(state: State, z: number, into: Float64Array): void {
    this.moveTo(state);
    into.fill(0);
    if (z <= this.lowEdge) return;
    const { logMass, logGrowth, transform } = this;
    const isCertain = z >= this.high(state);
    const nodes = isCertain ? undefined : this.nodesFor(state, z, z);
    if (!logGrowth || !(isCertain || nodes)) return void into.fill(NaN);
    const forward = Math.exp(evaluate(logGrowth, state) - z);
    const onMass = nodes ? this.mass / 2 : this.mass;
    const onGrowth = nodes ? forward / nodes.aliasing : forward;
    for (let i = 1; i < into.length; i++) into[i] = onMass * logMass[i] - onGrowth * logGrowth[i];
    if (!nodes) return;

    this.shape ??= { variance: momentsOf(transform).variance, tiltedMean: tiltedMean(transform) };
    nodes.addPutSlopes(z, evaluate(this.shape.tiltedMean, state), forward, into);
    into[0] /= Math.sqrt(evaluate(this.shape.variance, state));
  }

  puts(state: State, zs: readonly number[], into: Float64Array): void {
    this.moveTo(state);
    const low = this.lowEdge;
    const high = this.high(state);
    let lowest = high;
    let highest = low;
    for (let i = 0; i < zs.length; i++) {
      if (zs[i] < lowest) lowest = Math.max(zs[i], low);
      if (zs[i] > highest) highest = Math.min(zs[i], high);
    }
    const nodes = lowest <= highest ? this.nodesFor(state, lowest, highest) : undefined;
    const growth = this.logGrowth ? Math.exp(evaluate(this.logGrowth, state)) : NaN;
    nodes?.puts(zs, this.mass, growth, into);
    for (let i = 0; i < zs.length; i++) {
      if (!nodes || zs[i] <= low || zs[i] >= high) into[i] = this.put(state, zs[i]);
    }
  }

  private moveTo(state: State): void {
    if (state === this.state) return;
    this.state = state;
    this.lowEdge = this.lower.edge(state);
    this.highEdge = NaN;
    this.loaded = undefined;
  }

  /** Worked out late, since a floor far out of the money needs only the lower edge. */
  private high(state: State): number {
    if (Number.isNaN(this.highEdge)) {
      this.highEdge = this.upper.edge(state);
      this.mass = Math.exp(evaluate(this.logMass, state));
    }
    return this.highEdge;
  }

  private nodesFor(state: State, lowest: number, highest: number): FourierNodes | undefined {
    const reach = Math.max(highest - this.lowEdge, this.highEdge - lowest);
    if (this.loaded && this.loaded.h * reach <= 2 * Math.PI) return this.loaded;
    if (!Number.isFinite(reach)) return undefined;
    let nodes = this.lastUsed;
    const slack = nodes ? (2 * Math.PI) / (nodes.h * reach) : NaN;
    if (!nodes || !(slack > 1.0001 && slack < RUNG_RATIO - 0.0001)) {
      const rung = Math.ceil(Math.log(reach) / Math.log(RUNG_RATIO));
      nodes = this.nodesByRung.get(rung);
      if (!nodes) {
        nodes = new FourierNodes(
          this.transform,
          2 * Math.PI * RUNG_RATIO ** -rung,
          this.expectedCount,
        );
        this.nodesByRung.set(rung, nodes);
      }
      this.lastUsed = nodes;
    }
    const centre = lowest === highest ? lowest : 0;
    this.loaded = nodes.load(state, centre, this.logTolerance + LOG_PI) ? nodes : undefined;
    return this.loaded;
  }
}
