import { type AffineForm, evaluate, type State } from './affine.js';
import type { Transform } from './law.js';

const RUNG_OF_ONE = 20;
const RUNGS = Array.from({ length: 61 }, (_, rung) => 2 ** ((rung - RUNG_OF_ONE) / 2));

/**
 * Chernoff's bound on one tail: E[D·1{±y > t}] ≤ ψ(±s)·e^(−s·t) for every s > 0.
 *
 * The best s on a fixed ladder is found by walking from the last one. The bound has a single
 * minimum in s, so the answer depends on the state alone.
 */
export class TailBound {
  private readonly forms: (AffineForm | null | undefined)[] = new Array<undefined>(RUNGS.length);
  private readonly lowest: number;

  /** With `tilted`, the bound also holds with the further weight e^(±y − t), which needs s ≥ 1. */
  constructor(
    private readonly transform: Pick<Transform, 'real'>,
    private readonly side: 1 | -1,
    private readonly logTolerance: number,
    tilted: boolean,
    public rung = RUNG_OF_ONE + 12,
  ) {
    this.lowest = tilted ? RUNG_OF_ONE : 0;
  }

  /** The y beyond which lies less than the tolerance. */
  edge(state: State): number {
    let rung = this.rung;
    let best = this.reach(rung, state);
    for (; rung > this.lowest; rung--) {
      const lower = this.reach(rung - 1, state);
      if (lower >= best && best !== Infinity) break;
      best = lower;
    }
    if (rung === this.rung) {
      for (; rung < RUNGS.length - 1; rung++) {
        const higher = this.reach(rung + 1, state);
        if (!(higher < best)) break;
        best = higher;
      }
    }
    this.rung = rung;
    return this.side * best;
  }

  private reach(rung: number, state: State): number {
    let form = this.forms[rung];
    if (form === undefined) {
      form = this.forms[rung] = this.transform.real(this.side * RUNGS[rung]) ?? null;
    }
    return form === null ? Infinity : (evaluate(form, state) - this.logTolerance) / RUNGS[rung];
  }
}
