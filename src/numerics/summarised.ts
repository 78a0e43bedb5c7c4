import type { AffineForm, State } from './affine.js';
import type { Law, Summary, Transform } from './law.js';

/**
 * A transform that sees a long state only through a few affine forms. `direct` may give ln ψ(s)
 * more cheaply, and the summary is then not worked out until it is needed.
 */
export function summarised(
  size: number,
  summarise: () => Summary,
  direct: (s: number) => AffineForm | undefined,
): Transform {
  let made: Summary | undefined;
  const summary = (): Summary => (made ??= summarise());
  const expanded = (inner: ArrayLike<number>, from: number): number[] => {
    const { forms } = summary();
    return forms[0].map((_, i) =>
      forms.reduce((total, form, k) => total + inner[from + 1 + k] * form[i], i ? 0 : inner[from]),
    );
  };
  return {
    size,
    isNormal: false,
    summary,
    real(s) {
      const known = direct(s);
      if (known) return known;
      const inner = summary().transform.real(s);
      return inner && expanded(inner, 0);
    },
    imaginary(u, out, at) {
      const { transform } = summary();
      const inner = new Float64Array(2 * (transform.size + 1));
      transform.imaginary(u, inner, 0);
      out.set(expanded(inner, 0), at);
      out.set(expanded(inner, transform.size + 1), at + size + 1);
    },
  };
}

/** The law of a summarised transform. Each node of a sum then costs a few products, not a long state's. */
export class SummarisedLaw implements Law {
  /** For each form, the components of the state that it depends on. */
  private readonly used: readonly (readonly number[])[];
  private readonly slopes: Float64Array;
  private state: State | undefined;
  private summary: State = [];

  constructor(
    private readonly forms: readonly AffineForm[],
    readonly inner: Law,
  ) {
    this.used = forms.map((form) => {
      const used: number[] = [];
      for (let i = 1; i < form.length; i++) if (form[i] !== 0) used.push(i);
      return used;
    });
    this.slopes = new Float64Array(forms.length + 1);
  }

  cdf(state: State, z: number): number {
    return this.inner.cdf(this.summaryOf(state), z);
  }

  density(state: State, z: number): number {
    return this.inner.density(this.summaryOf(state), z);
  }

  put(state: State, z: number): number {
    return this.inner.put(this.summaryOf(state), z);
  }

  putSlopes(state: State, z: number, into: Float64Array): void {
    const { forms, used, slopes } = this;
    this.inner.putSlopes(this.summaryOf(state), z, slopes);
    into.fill(0);
    into[0] = slopes[0];
    for (let k = 0; k < forms.length; k++) {
      for (const i of used[k]) into[i] += slopes[1 + k] * forms[k][i];
    }
  }

  puts(state: State, zs: readonly number[], into: Float64Array): void {
    this.inner.puts(this.summaryOf(state), zs, into);
  }

  expect(state: State, lowest: number, highest: number): void {
    this.inner.expect(this.summaryOf(state), lowest, highest);
  }

  private summaryOf(state: State): State {
    if (state === this.state) return this.summary;
    const { forms, used } = this;
    const summary: number[] = [];
    for (let k = 0; k < forms.length; k++) {
      let total = forms[k][0];
      for (const i of used[k]) total += forms[k][i] * state[i - 1];
      summary.push(total);
    }
    this.state = state;
    return (this.summary = summary);
  }
}
