import type { FisherGarchParameters } from './parameters.js';

/**
 * E[exp(z·Σ(−h/2 + √h·ε))] = exp(A + B·h) over any number of weeks, at one complex z. From zero,
 *   A ← A + B·(w(1 − b) − a) − ½ ln(1 − 2aB),   B ← −z/2 + bB + (z − 2acB)²/(2(1 − 2aB)).
 */
export class GarchPath {
  /** Re A, Im A, Re B, Im B for each week. */
  private readonly terms = [0, 0, 0, 0];

  constructor(
    private readonly parameters: FisherGarchParameters,
    private readonly re: number,
    private readonly im: number,
  ) {}

  get footprint(): number {
    return this.terms.length;
  }

  /** Re A, Im A, Re B, Im B, or undefined where the expectation is infinite. */
  after(weeks: number): number[] | undefined {
    const { terms, re, im } = this;
    const { w, a, b, c } = this.parameters;
    const intercept = w * (1 - b) - a;
    for (let at = terms.length - 4; at < 4 * weeks; at += 4) {
      const bRe = terms[at + 2];
      const bIm = terms[at + 3];
      const dRe = 1 - 2 * a * bRe;
      const dIm = -2 * a * bIm;
      if (!(dRe > 0)) return undefined;
      const pRe = re - 2 * a * c * bRe;
      const pIm = im - 2 * a * c * bIm;
      const squareRe = (pRe * pRe - pIm * pIm) / 2;
      const squareIm = pRe * pIm;
      const dSquared = dRe * dRe + dIm * dIm;
      terms.push(
        terms[at] + intercept * bRe - Math.log1p(dIm * dIm - 2 * a * bRe * (1 + dRe)) / 4,
        terms[at + 1] + intercept * bIm - Math.atan2(dIm, dRe) / 2,
        b * bRe - re / 2 + (squareRe * dRe + squareIm * dIm) / dSquared,
        b * bIm - im / 2 + (squareIm * dRe - squareRe * dIm) / dSquared,
      );
    }
    return terms.slice(4 * weeks, 4 * weeks + 4);
  }
}
