/** Points in (0, 1) with weights that add up to one. */
export type Quadrature = readonly { readonly at: number; readonly weight: number }[];

/** Gauss and Legendre's rule, exact for polynomials of degree under twice the count. */
export function gaussLegendre(count: number): Quadrature {
  return Array.from({ length: count }, (_, k) => {
    // Newton's method on the Legendre polynomial, from Tricomi's guess at its root.
    let x = Math.cos((Math.PI * (k + 0.75)) / (count + 0.5));
    let slope = NaN;
    for (let round = 0; round < 6; round++) {
      let [value, before] = [1, 0];
      for (let n = 1; n <= count; n++) {
        [value, before] = [((2 * n - 1) * x * value - (n - 1) * before) / n, value];
      }
      slope = (count * (x * value - before)) / (x * x - 1);
      x -= value / slope;
    }
    return { at: (1 - x) / 2, weight: 1 / ((1 - x * x) * slope * slope) };
  });
}
