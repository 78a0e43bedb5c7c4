import type { Transform } from '../../numerics/law.js';
import type { Weighting } from '../model.js';
import { PathCache } from '../path-cache.js';
import { GarchPath } from './garch-path.js';
import { type FisherGarchParameters, hasIndex } from './parameters.js';

/** The sums of R and of μ over the coming weeks are jointly normal, with these loadings and moments. */
interface Sums {
  readonly onR: number;
  readonly onMu: number;
  readonly varianceR: number;
  readonly varianceMu: number;
  readonly covariance: number;
}

function sumsOver(p: FisherGarchParameters): (weeks: number) => Sums {
  const known: Sums[] = [{ onR: 0, onMu: 0, varianceR: 0, varianceMu: 0, covariance: 0 }];
  return (weeks) => {
    while (known.length <= weeks) {
      const last = known[known.length - 1];
      const [shockR, shockMu] = [(last.onR + 1) * p.sigma, (last.onMu + 1) * p.gamma];
      known.push({
        onR: p.kappa * (last.onR + 1),
        onMu: p.beta * (last.onMu + 1),
        varianceR: last.varianceR + shockR * shockR,
        varianceMu: last.varianceMu + shockMu * shockMu,
        covariance: last.covariance + p.rho * shockR * shockMu,
      });
    }
    return known[weeks];
  };
}

/** ψ(z) = E[exp(−δ·ΣR + (z − δ)·Σμ)] times the GARCH part, where δ is 1 with the discount and else 0. */
export function fisherGarchTransforms(
  p: FisherGarchParameters,
): (weighting: Weighting, weeks: number) => Transform {
  const sums = sumsOver(p);
  // The GARCH part is the same under both measures.
  const realPaths = new PathCache((s) => new GarchPath(p, s, 0));
  const imaginaryPaths = new PathCache((u) => new GarchPath(p, 0, u));
  // The model of the nominal rate alone says nothing of the index, which is not to say "no change".
  const isIndexed = hasIndex(p);

  return (weighting, weeks) => {
    const { onR, onMu, varianceR, varianceMu, covariance } = sums(weeks);
    const [theta, nu] = weighting === 'real-world' ? [p.theta, p.nu] : [p.thetaQ, p.nuQ];
    const delta = weighting === 'discounted' ? 1 : 0;
    const [meanR, meanMu] = [theta * (weeks - onR), nu * (weeks - onMu)];
    const constant = delta * ((varianceR + varianceMu) / 2 + covariance - meanR - meanMu);
    const linear = meanMu - delta * (varianceMu + covariance);
    return {
      size: 3,
      isNormal: !isIndexed,
      real(s) {
        const garch = isIndexed || s === 0 ? realPaths.get(s).after(weeks) : undefined;
        const normal = constant + s * linear + (s * s * varianceMu) / 2;
        return garch && [normal + garch[0], -delta * onR, (s - delta) * onMu, garch[2]];
      },
      imaginary(u, out, at) {
        const garch = isIndexed ? imaginaryPaths.get(u).after(weeks) : undefined;
        const [aRe, aIm, bRe, bIm] = garch ?? [NaN, NaN, NaN, NaN];
        out[at] = constant - (u * u * varianceMu) / 2 + aRe;
        out[at + 1] = -delta * onR;
        out[at + 2] = -delta * onMu;
        out[at + 3] = bRe;
        out[at + 4] = u * linear + aIm;
        out[at + 5] = 0;
        out[at + 6] = u * onMu;
        out[at + 7] = bIm;
      },
    };
  };
}
