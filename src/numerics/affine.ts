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
