/**
 * The closed form for a square-root factor that drives no other: B′ = q − κ·B + ½ d·B², A′ = b·B.
 * With γ = √(κ² − 2d·q), E = (1 − e^(−γT))/γ and D = 1 + (κ − γ)·E/2,
 *   B = q·E/D,   A = (2b/d)·((κ − γ)·T/2 − ln D).
 * In this form the principal logarithm is the right one (Albrecher et al. 2007).
 */
export class SquareRootFactor {
  aRe = 0;
  aIm = 0;
  bRe = 0;
  bIm = 0;

  constructor(
    private readonly b: number,
    private readonly kappa: number,
    private readonly d: number,
  ) {}

  /** Whether the solution for a real q reaches its pole by T. */
  explodes(q: number, T: number): boolean {
    const { kappa } = this;
    const omega = Math.sqrt(2 * this.d * q - kappa * kappa);
    return omega > 0 && (omega * T) / 2 >= Math.PI - Math.atan2(omega, kappa);
  }

  /** Leaves A and B in this object's fields. */
  solve(qRe: number, qIm: number, T: number): void {
    const { kappa, d } = this;
    const squareRe = kappa * kappa - 2 * d * qRe;
    const squareIm = -2 * d * qIm;
    const modulus = Math.sqrt(squareRe * squareRe + squareIm * squareIm);
    const larger = Math.sqrt((modulus + Math.abs(squareRe)) / 2);
    const smaller = larger === 0 ? 0 : Math.abs(squareIm) / (2 * larger);
    const gammaRe = squareRe >= 0 ? larger : smaller;
    const gammaIm = (squareIm < 0 ? -1 : 1) * (squareRe >= 0 ? smaller : larger);

    // 1 − e^(−γT), without the cancellation that a small γT would bring.
    const decayLessOne = Math.expm1(-gammaRe * T);
    const sin = Math.sin((gammaIm * T) / 2);
    const cos = Math.cos((gammaIm * T) / 2);
    const lostRe = 2 * sin * sin * (1 + decayLessOne) - decayLessOne;
    const lostIm = 2 * sin * cos * (1 + decayLessOne);
    const eRe = modulus === 0 ? T : (lostRe * gammaRe + lostIm * gammaIm) / modulus;
    const eIm = modulus === 0 ? 0 : (lostIm * gammaRe - lostRe * gammaIm) / modulus;

    const halfRe = (kappa - gammaRe) / 2;
    const halfIm = -gammaIm / 2;
    const excessRe = halfRe * eRe - halfIm * eIm;
    const dRe = 1 + excessRe;
    const dIm = halfRe * eIm + halfIm * eRe;
    const dSquared = dRe * dRe + dIm * dIm;
    const topRe = qRe * eRe - qIm * eIm;
    const topIm = qRe * eIm + qIm * eRe;
    this.bRe = (topRe * dRe + topIm * dIm) / dSquared;
    this.bIm = (topIm * dRe - topRe * dIm) / dSquared;

    const weight = (2 * this.b) / d;
    this.aRe = weight * (halfRe * T - Math.log1p(excessRe * (2 + excessRe) + dIm * dIm) / 2);
    this.aIm = weight * (halfIm * T - Math.atan2(dIm, dRe));
  }
}
