import type { ParameterSet } from '../../src/models/families.js';
import { SquareRootFactor } from '../../src/models/diffusion/square-root-factor.js';
import type { State } from '../../src/numerics/affine.js';

/** Christensen, Lopez and Rudebusch (2016) integrate up to 1,000 in steps of 0.01. */
export const PAPER_NODES = 100_000;
const STEP = 0.01;
const TIME_STEPS = 100_000;
/** The real part of ln ψ on (1, state), then the imaginary part. */
const STRIDE = 10;

type Parameters = Extract<ParameterSet, { family: 'afns-sv' }>['parameters'];

/** A new bond's floor, per unit, by the paper's rule: G₀(0) − G₁(0), with all coefficients ready. */
export function paperFloor(parameters: Parameters, years: number): (state: State) => number {
  const logPsi = logTransform(parameters, years);
  const [nominal, real] = [0, 1].map((s) => {
    const nodes = new Float64Array(STRIDE * PAPER_NODES);
    for (let k = 0; k < PAPER_NODES; k++) nodes.set(logPsi(s, (k + 0.5) * STEP), STRIDE * k);
    return { mass: Float64Array.from(logPsi(s, 0)), nodes };
  });

  function below({ mass, nodes }: typeof real, [a, b, c, d]: State): number {
    const form = (terms: Float64Array, at: number): number =>
      terms[at] + terms[at + 1] * a + terms[at + 2] * b + terms[at + 3] * c + terms[at + 4] * d;
    let total = 0;
    for (let k = 0; k < PAPER_NODES; k++) {
      const at = STRIDE * k;
      total += (Math.exp(form(nodes, at)) * Math.sin(form(nodes, at + 5))) / (k + 0.5);
    }
    return Math.exp(form(mass, 0)) / 2 - total / Math.PI;
  }
  return (state) => below(nominal, state) - below(real, state);
}

/** ln E_Q[exp(∫ (w − 1)·L_N + k·S − w·L_R)] at w = s + iu, where k = w(1 − α) − 1. */
function logTransform(p: Parameters, T: number): (s: number, u: number) => number[] {
  const { lambda, sigma, kappaQ, thetaQ, alphaR } = p;
  const onSlope = (t: number): number => -Math.expm1(-lambda * t) / lambda;
  const onCurvature = (t: number): number => onSlope(t) - t * Math.exp(-lambda * t);
  let variance = 0;
  for (let i = 0; i < TIME_STEPS; i++) {
    const t = (T * (i + 0.5)) / TIME_STEPS;
    variance +=
      (((sigma[1] * onSlope(t)) ** 2 + (sigma[2] * onCurvature(t)) ** 2) * T) / TIME_STEPS;
  }
  const [S, C] = [onSlope(T), onCurvature(T)];
  const N = new SquareRootFactor(kappaQ * thetaQ[0], kappaQ, sigma[0] ** 2);
  const R = new SquareRootFactor(kappaQ * thetaQ[1], kappaQ, sigma[3] ** 2);

  return (s, u) => {
    const [kRe, kIm] = [s * (1 - alphaR) - 1, u * (1 - alphaR)];
    N.solve(s - 1, u, T);
    R.solve(-s, -u, T);
    return [
      ...[N.aRe + R.aRe + (variance * (kRe ** 2 - kIm ** 2)) / 2, N.bRe, kRe * S, kRe * C, R.bRe],
      ...[N.aIm + R.aIm + variance * kRe * kIm, N.bIm, kIm * S, kIm * C, R.bIm],
    ];
  };
}
