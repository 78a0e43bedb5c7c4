import type { State } from './affine.js';
import type { Transform } from './law.js';
import { LOG_RANGE, writeExponential } from './polar.js';
import { PutWeights } from './put-weights.js';

export const MOST_NODES = 1 << 16;
/** Between one reach of a sum and the next, on the ladder that they are chosen from. */
export const RUNG_RATIO = 2 ** (1 / 3);
/** The products with the state are written out for this many factors. */
const UNROLLED = 4;

const rotated = new Float64Array(2 * MOST_NODES);
const turn = new Float64Array(2);

/** ψ(i·u_k) at u_k = (k + ½)·h, from coefficients that are computed once and kept. */
export class FourierNodes {
  count = 0;
  /** 1 + e^L, where L = 2π/h is the reach of the sum. */
  readonly aliasing: number;
  /** Room for each node's value, and after all of those, for each node's two forms. */
  private table: Float64Array;
  private capacity: number;
  private known = 0;
  private centre = NaN;
  private weights: PutWeights | undefined;
  private readonly stride: number;

  constructor(
    private readonly transform: Transform,
    readonly h: number,
    expectedCount: number,
  ) {
    this.aliasing = 1 + Math.exp((2 * Math.PI) / h);
    this.stride = 2 * (transform.size + 1);
    this.capacity = expectedCount + 4;
    this.table = this.tableFor(this.capacity);
  }

  /** Evaluates nodes until ln |ψ| falls below the cut-off. False if it never does, or runs away. */
  load(state: State, centre: number, logCutOff: number): boolean {
    const { stride } = this;
    const size = state.length;
    const step = this.h * centre;
    // With fewer factors, whatever lies next in the table is multiplied by zero.
    const x0 = state[0];
    const x1 = size > 1 ? state[1] : 0;
    const x2 = size > 2 ? state[2] : 0;
    const x3 = size > 3 ? state[3] : 0;
    this.centre = centre;
    for (let k = 0; k < MOST_NODES;) {
      if (k === this.known) this.addNode();
      const { table: t, known } = this;
      for (let re = 2 * this.capacity + k * stride; k < known; k++, re += stride) {
        const im = re + size + 1;
        let logModulus = t[re] + t[re + 1] * x0 + t[re + 2] * x1 + t[re + 3] * x2 + t[re + 4] * x3;
        let phase = t[im] + t[im + 1] * x0 + t[im + 2] * x1 + t[im + 3] * x2 + t[im + 4] * x3;
        for (let i = UNROLLED; i < size; i++) {
          logModulus += t[re + 1 + i] * state[i];
          phase += t[im + 1 + i] * state[i];
        }
        if (!(logModulus >= logCutOff && logModulus < LOG_RANGE)) {
          this.count = k;
          return logModulus < logCutOff;
        }
        writeExponential(logModulus, phase - (k + 0.5) * step, t, 2 * k);
      }
    }
    return false;
  }

  /** ψ(i·u_k)·e^(−i·u_k·z), real and imaginary parts in turn. The next call overwrites them. */
  shiftedTo(z: number): Float64Array {
    const { table, count } = this;
    if (z === this.centre) return table;
    writeExponential(0, (this.h * (z - this.centre)) / 2, turn, 0);
    let cos = turn[0];
    let sin = turn[1];
    const stepCos = cos * cos - sin * sin;
    const stepSin = 2 * sin * cos;
    for (let k = 0; k < 2 * count; k += 2) {
      rotated[k] = table[k] * cos + table[k + 1] * sin;
      rotated[k + 1] = table[k + 1] * cos - table[k] * sin;
      const next = cos * stepCos - sin * stepSin;
      sin = sin * stepCos + cos * stepSin;
      cos = next;
    }
    return rotated;
  }

  /** The puts at several z, given ψ(0) and ψ(1). */
  puts(zs: readonly number[], mass: number, growth: number, into: Float64Array): void {
    const { count, h } = this;
    if (this.weights?.zs !== zs || this.weights.count < count) {
      this.weights = new PutWeights(zs, h, this.capacity);
    }
    this.weights.apply(this.shiftedTo(0), count, mass, growth, into);
  }

  /**
   * Adds the nodes' share of a put's slopes. In the state, each term is multiplied by B(i·u_k).
   * In the log of the law's width, which goes first, the slope is −E[D·(y − m)·e^(y − z)·1{y < z}],
   * where m is the tilted mean. With φ_k = ψ(i·u_k)·e^(−i·u_k·z), that is
   *
   *   (h/π) Σ Re[φ_k/(1 − i·u_k)² + (m − z)·φ_k/(1 − i·u_k)] + forward·L·e^L/(1 + e^L)²
   */
  addPutSlopes(z: number, tiltedMean: number, forward: number, into: Float64Array): void {
    const { count, h, table, stride, aliasing } = this;
    const terms = this.shiftedTo(z);
    const width = stride / 2;
    const scale = h / Math.PI;
    let stretch = 0;
    for (let k = 0, re = 2 * this.capacity; k < count; k++, re += stride) {
      const u = (k + 0.5) * h;
      const damping = 1 / (1 + u * u);
      // c = φ_k/(1 − i·u_k). The put's own term is −i·c/u_k.
      const cRe = (terms[2 * k] - terms[2 * k + 1] * u) * damping;
      const cIm = (terms[2 * k + 1] + terms[2 * k] * u) * damping;
      stretch += (cRe - cIm * u) * damping + (tiltedMean - z) * cRe;
      const onRe = (scale * cIm) / u;
      const onIm = (scale * cRe) / u;
      for (let i = 1; i < into.length; i++)
        into[i] -= onRe * table[re + i] + onIm * table[re + width + i];
    }
    into[0] += scale * stretch + (forward * 2 * Math.PI * (1 - 1 / aliasing)) / (h * aliasing);
  }

  private addNode(): void {
    const { known, stride, table } = this;
    if (known === this.capacity) {
      this.capacity = 2 * known;
      this.table = this.tableFor(this.capacity);
      this.table.set(table.subarray(0, 2 * known));
      this.table.set(table.subarray(2 * known), 2 * this.capacity);
    }
    const at = 2 * this.capacity + known * stride;
    this.transform.imaginary((known + 0.5) * this.h, this.table, at);
    this.known++;
  }

  private tableFor(capacity: number): Float64Array {
    return new Float64Array(capacity * (2 + this.stride) + UNROLLED);
  }
}
