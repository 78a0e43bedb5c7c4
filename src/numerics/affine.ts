/**
 * A point at which things are evaluated. It is never changed once made, so whatever was worked out
 * for one can be remembered by its identity.
 */
export type State = readonly number[];

/** a + b·x, stored as [a, ...b]. */
export type AffineForm = readonly number[];

export function evaluate(form: AffineForm, x: State): number {
  let sum = form[0];
  for (let i = 0; i < x.length; i++) sum += form[i + 1] * x[i];
  return sum;
}

/** A form that is evaluated on every tick. It skips the zeros at either end, which may be most of it. */
export class TrimmedForm {
  private readonly constant: number;
  private readonly first: number;
  private readonly slopes: number[] = [];

  constructor(form: AffineForm) {
    let [from, to] = [1, form.length];
    while (to > from && form[to - 1] === 0) to--;
    while (from < to && form[from] === 0) from++;
    this.constant = form[0];
    this.first = from - 1;
    for (let i = from; i < to; i++) this.slopes.push(form[i]);
  }

  at(x: State): number {
    const { first, slopes } = this;
    let sum = this.constant;
    for (let i = 0; i < slopes.length; i++) sum += slopes[i] * x[first + i];
    return sum;
  }
}

/** The form of p·f + q·g. */
export function combine(p: number, f: AffineForm, q = 0, g: AffineForm = f): AffineForm {
  return f.map((term, i) => p * term + q * g[i]);
}

/** The state moved by a multiple of a direction. */
export function shifted(state: State, direction: ArrayLike<number>, multiple = 1): State {
  return state.map((value, i) => value + multiple * direction[i]);
}

/** The state with one component moved. */
export function bumped(state: State, component: number, amount: number): State {
  return state.with(component, state[component] + amount);
}
