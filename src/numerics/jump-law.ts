import { type AffineForm, combine, type State, TrimmedForm } from './affine.js';
import { JumpNoise, type Sums } from './jump-noise.js';
import type { JumpDiffusion, Law, Transform } from './law.js';

/** `direct` may give ln ψ(s) more cheaply, and the terms are then not worked out until needed. */
export function jumpTransform(
  size: number,
  makeTerms: () => JumpDiffusion,
  direct: (s: number) => AffineForm | undefined,
): Transform {
  let made: JumpDiffusion | undefined;
  const jumpDiffusion = (): JumpDiffusion => (made ??= makeTerms());
  const mean = (): AffineForm => {
    const { logForward, variance, jumpRate, jumps } = jumpDiffusion();
    return combine(1, logForward, -1, combine(1 / 2, variance, jumps(1), jumpRate));
  };
  const evenPart = (square: number): AffineForm | undefined => {
    const { logMass, variance, jumpRate, jumps } = jumpDiffusion();
    const perJump = jumps(square);
    if (!Number.isFinite(perJump)) return undefined;
    return combine(1, logMass, 1, combine(square / 2, variance, perJump, jumpRate));
  };
  return {
    size,
    isNormal: false,
    jumpDiffusion,
    real(s) {
      const known = direct(s);
      if (known) return known;
      const even = evenPart(s * s);
      return even && combine(1, even, s, mean());
    },
    imaginary(u, out, at) {
      out.set(evenPart(-u * u) ?? [NaN], at);
      out.set(combine(u, mean()), at + size + 1);
    },
  };
}

/** The laws of one horizon differ only in mass and forward, so they share the work on their noise. */
const noises = new WeakMap<JumpDiffusion['jumps'], JumpNoise>();

/**
 * The same answers as `FourierLaw`, several times faster. A tick moves the mass and the forward, and
 * seldom the noise about them, so that noise's Fourier weights are kept.
 */
export class JumpLaw implements Law {
  private readonly forms: Record<Exclude<keyof JumpDiffusion, 'jumps'>, TrimmedForm>;
  private readonly noise: JumpNoise;
  private readonly sums: Sums = { cdf: NaN, density: NaN, put: NaN, vega: NaN };
  private state: State | undefined;
  private z = NaN;
  private mass = NaN;
  private logForward = NaN;
  private variance = NaN;
  private jumpRate = NaN;

  constructor(private readonly terms: JumpDiffusion) {
    this.forms = {
      logMass: new TrimmedForm(terms.logMass),
      logForward: new TrimmedForm(terms.logForward),
      variance: new TrimmedForm(terms.variance),
      jumpRate: new TrimmedForm(terms.jumpRate),
    };
    this.noise = noises.get(terms.jumps) ?? new JumpNoise(terms.jumps);
    noises.set(terms.jumps, this.noise);
  }

  cdf(state: State, z: number): number {
    return this.at(state, z).cdf * this.mass;
  }

  density(state: State, z: number): number {
    return this.at(state, z).density * this.mass;
  }

  put(state: State, z: number): number {
    return this.at(state, z).put * this.mass;
  }

  putSlopes(state: State, z: number, into: Float64Array): void {
    const { cdf, put, vega } = this.at(state, z);
    const { mass } = this;
    const { logMass, logForward } = this.terms;
    into[0] = mass * vega;
    for (let i = 1; i < into.length; i++) {
      into[i] = mass * (put * logMass[i] + (put - cdf) * logForward[i]);
    }
  }

  puts(state: State, zs: readonly number[], into: Float64Array): void {
    zs.forEach((z, i) => (into[i] = this.put(state, z)));
  }

  expect(): void {
    // The weights serve every z.
  }

  private at(state: State, z: number): Sums {
    if (state !== this.state) {
      const { forms } = this;
      this.state = state;
      this.mass = Math.exp(forms.logMass.at(state));
      this.logForward = forms.logForward.at(state);
      this.variance = forms.variance.at(state);
      this.jumpRate = forms.jumpRate.at(state);
    } else if (z === this.z) return this.sums;
    this.z = z;
    this.noise.sum(this.variance, this.jumpRate, z - this.logForward, this.sums);
    return this.sums;
  }
}
