import type { State } from './affine.js';
import type { Transform } from './law.js';

const MOST_NODES = 1 << 16;
/** |ψ(iu)| never exceeds ψ(0). A transform that climbs past this has broken down. */
const LARGEST_LOG_MODULUS = 50;

const rotated = new Float64Array(2 * MOST_NODES);

/** ψ(i·u_k) at u_k = (k + ½)·h, from coefficients that are computed once and kept. */
export class FourierNodes {
  count = 0;
  /** Real and imaginary parts in turn, for the last state given. */
  private values: Float64Array = new Float64Array(0);
  private coefficients: Float64Array = new Float64Array(0);
  private known = 0;
  private readonly stride: number;

  constructor(
    private readonly transform: Transform,
    readonly h: number,
  ) {
    this.stride = 2 * (transform.size + 1);
  }

  /** Evaluates nodes until ln |ψ| falls below the cut-off. False if it never does. */
  load(state: State, logCutOff: number): boolean {
    const { stride } = this;
    const size = state.length;
    for (let k = 0; k < MOST_NODES; k++) {
      if (k === this.known) this.addNode();
      const { coefficients } = this;
      const at = k * stride;
      let logModulus = coefficients[at];
      let phase = coefficients[at + size + 1];
      for (let i = 0; i < size; i++) {
        logModulus += coefficients[at + 1 + i] * state[i];
        phase += coefficients[at + size + 2 + i] * state[i];
      }
      if (logModulus < logCutOff) {
        this.count = k;
        return true;
      }
      if (!(logModulus < LARGEST_LOG_MODULUS)) return false;
      const modulus = Math.exp(logModulus);
      this.values[2 * k] = modulus * Math.cos(phase);
      this.values[2 * k + 1] = modulus * Math.sin(phase);
    }
    return false;
  }

  /** ψ(i·u_k)·e^(−i·u_k·z), in a buffer that the next call overwrites. */
  shiftedTo(z: number): Float64Array {
    const { values, count, h } = this;
    if (z === 0) return values;
    let cos = Math.cos((h * z) / 2);
    let sin = Math.sin((h * z) / 2);
    const stepCos = cos * cos - sin * sin;
    const stepSin = 2 * sin * cos;
    for (let k = 0; k < 2 * count; k += 2) {
      rotated[k] = values[k] * cos + values[k + 1] * sin;
      rotated[k + 1] = values[k + 1] * cos - values[k] * sin;
      const next = cos * stepCos - sin * stepSin;
      sin = sin * stepCos + cos * stepSin;
      cos = next;
    }
    return rotated;
  }

  private addNode(): void {
    const { known, stride } = this;
    if (2 * known === this.values.length) {
      const capacity = Math.max(48, 2 * known);
      this.values = grown(this.values, 2 * capacity);
      this.coefficients = grown(this.coefficients, stride * capacity);
    }
    this.transform.imaginary((known + 0.5) * this.h, this.coefficients, known * stride);
    this.known++;
  }
}

function grown(array: Float64Array, length: number): Float64Array {
  const larger = new Float64Array(length);
  larger.set(array);
  return larger;
}
