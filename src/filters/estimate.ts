/** A normal belief about a state: its mean x and covariance P (n × n, row by row). */
export class Estimate {
  readonly x: Float64Array;
  readonly P: Float64Array;

  constructor(readonly size: number) {
    this.x = new Float64Array(size);
    this.P = new Float64Array(size * size);
  }

  static of(x: readonly number[], P: readonly number[]): Estimate {
    return new Estimate(x.length).set({ x, P });
  }

  set({ x, P }: { readonly x: ArrayLike<number>; readonly P: ArrayLike<number> }): this {
    // For so few numbers, a loop is quicker than a call to TypedArray.set.
    for (let i = 0; i < x.length; i++) this.x[i] = x[i];
    for (let i = 0; i < P.length; i++) this.P[i] = P[i];
    return this;
  }

  equals({ x, P }: Estimate): boolean {
    return this.x.every((value, i) => value === x[i]) && this.P.every((value, i) => value === P[i]);
  }

  deviation(component: number): number {
    return Math.sqrt(Math.max(0, this.P[component * (this.size + 1)]));
  }
}
