const MOST_STEPS = 200;

/** A zero of f between two points, by Ridders' (1979) method. NaN unless f changes sign there. */
export function findRoot(
  f: (x: number) => number,
  low: number,
  high: number,
  tolerance = 1e-13,
): number {
  let [a, fa, b, fb] = [low, f(low), high, f(high)];
  if (fa === 0) return a;
  if (fb === 0) return b;
  if (!(Math.sign(fa) === -Math.sign(fb))) return NaN;

  let x = Infinity;
  for (let step = 0; step < MOST_STEPS; step++) {
    const middle = (a + b) / 2;
    const fm = f(middle);
    if (fm === 0) return middle;
    const previous = x;
    x = middle + ((middle - a) * Math.sign(fa - fb) * fm) / Math.sqrt(fm * fm - fa * fb);
    const fx = f(x);
    if (fx === 0 || Math.abs(x - previous) <= tolerance) return x;
    if (Math.sign(fm) !== Math.sign(fx)) [a, fa, b, fb] = [middle, fm, x, fx];
    else if (Math.sign(fa) !== Math.sign(fx)) [b, fb] = [x, fx];
    else [a, fa] = [x, fx];
    if (Math.abs(b - a) <= tolerance) return x;
  }
  return x;
}

/**
 * Where f rises through zero between two points, by Newton's method. A step that would leave the
 * bracket halves it instead. NaN if there is no such place.
 */
export function findRisingRoot(
  f: (x: number) => { readonly value: number; readonly slope: number },
  low: number,
  high: number,
  start: number,
  tolerance: number,
): number {
  let x = start;
  for (let round = 0; round < MOST_STEPS; round++) {
    const { value, slope } = f(x);
    const next = x - value / slope;
    if (Math.abs(next - x) <= tolerance) return next;
    if (value < 0) low = x;
    else high = x;
    x = next > low && next < high ? next : (low + high) / 2;
  }
  return NaN;
}
