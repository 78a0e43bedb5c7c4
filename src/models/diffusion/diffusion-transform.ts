import type { Transform } from '../../numerics/law.js';
import type { Weighting } from '../model.js';
import { PathCache } from '../path-cache.js';
import type { Diffusion, IndexDynamics } from './diffusion.js';
import { RiccatiPath } from './riccati-path.js';
import { SquareRootFactor } from './square-root-factor.js';

type TransformAt = (years: number) => Transform;

/** A model's three transforms, from its dynamics under P and under Q. */
export function diffusionTransforms(
  P: Diffusion,
  Q: Diffusion,
  index: IndexDynamics,
): (weighting: Weighting, years: number) => Transform {
  const undiscounted = { ...index, r: index.r.map(() => 0) };
  const transforms: Record<Weighting, TransformAt> = {
    'real-world': transformOf(P, undiscounted),
    priced: transformOf(Q, undiscounted),
    discounted: transformOf(Q, index),
  };
  return (weighting, years) => transforms[weighting](years);
}

function transformOf(diffusion: Diffusion, index: IndexDynamics): TransformAt {
  const { K, d } = diffusion;
  const drivesAnother = (i: number): boolean => K.some((row, j) => j !== i && row[i] !== 0);
  const coupled = d.some((volatility, i) => volatility > 0 && drivesAnother(i));
  return coupled ? integratedTransform(diffusion, index) : separableTransform(diffusion, index);
}

/** The general case: each argument has its own path. */
function integratedTransform(diffusion: Diffusion, index: IndexDynamics): TransformAt {
  const size = diffusion.b.length;
  const realPaths = new PathCache((s) => new RiccatiPath(diffusion, index, s, 0));
  const imaginaryPaths = new PathCache((u) => new RiccatiPath(diffusion, index, 0, u));
  const buffer = new Float64Array(2 * (size + 1));
  return (years) => ({
    size,
    isNormal: false,
    real: (s) =>
      realPaths.get(s).write(years, buffer, 0) ? index.c.map((_, i) => buffer[i]) : undefined,
    imaginary(u, out, at) {
      if (!imaginaryPaths.get(u).write(years, out, at)) out[at] = NaN;
    },
  });
}

/**
 * Where no square-root factor drives another factor, each has a closed form. What remains is
 * normal, with A quadratic and B linear in the argument, so two paths serve every argument.
 */
function separableTransform(diffusion: Diffusion, index: IndexDynamics): TransformAt {
  const { b, K, d } = diffusion;
  const { c, v, r } = index;
  const width = b.length + 1;
  const roots = b.flatMap((_, i) =>
    d[i] > 0 ? [{ term: i + 1, factor: new SquareRootFactor(b[i], K[i][i], d[i]) }] : [],
  );
  const withoutRoots = (form: readonly number[]): number[] =>
    form.map((term, i) => (i > 0 && d[i - 1] > 0 ? 0 : term));
  const normalIndex = { c: withoutRoots(c), v: v.map(() => 0), r: withoutRoots(r) };
  const pathAtZero = new RiccatiPath(diffusion, normalIndex, 0, 0);
  const pathAtI = new RiccatiPath(diffusion, normalIndex, 0, 1);
  const buffer = new Float64Array(2 * width);

  return (years) => {
    pathAtZero.write(years, buffer, 0);
    const constant = c.map((_, i) => buffer[i]);
    pathAtI.write(years, buffer, 0);
    const linear = c.map((_, i) => buffer[width + i]);
    const quadratic = constant[0] - buffer[0];
    return {
      size: b.length,
      isNormal: roots.length === 0,
      real(s) {
        const form = constant.map((term, i) => term + s * linear[i]);
        form[0] += s * s * quadratic;
        for (const { term, factor } of roots) {
          const q = s * c[term] + ((s * s - s) / 2) * v[term - 1] - r[term];
          if (factor.explodes(q, years)) return undefined;
          factor.solve(q, 0, years);
          form[0] += factor.aRe;
          form[term] = factor.bRe;
        }
        return form;
      },
      imaginary(u, out, at) {
        for (let i = 0; i < width; i++) {
          out[at + i] = constant[i];
          out[at + width + i] = u * linear[i];
        }
        out[at] -= u * u * quadratic;
        for (const { term, factor } of roots) {
          const variance = v[term - 1];
          factor.solve((-u * u * variance) / 2 - r[term], u * (c[term] - variance / 2), years);
          out[at] += factor.aRe;
          out[at + width] += factor.aIm;
          out[at + term] = factor.bRe;
          out[at + width + term] = factor.bIm;
        }
      },
    };
  };
}
