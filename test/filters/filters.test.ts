import {
  determinant,
  inverse,
  Matrix,
  CholeskyDecomposition,
  EigenvalueDecomposition,
} from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { Estimate } from '../../src/filters/estimate.js';
import { KalmanFilter } from '../../src/filters/kalman.js';
import { Likelihood } from '../../src/filters/likelihood.js';
import { UnscentedFilter } from '../../src/filters/unscented.js';
import { Random } from '../../src/numerics/random.js';
import { expectNear } from '../support/near.js';

function problem(size, count, seed) {
  const random = new Random(seed);
  const draws = (length) => Array.from({ length }, () => random.normal());
  const root = Matrix.from1DArray(size, size, draws(size * size));
  const [x, P] = [draws(size), root.mmul(root.transpose()).to1DArray()];
  const measurements = Array.from({ length: count }, () => {
    const form = draws(size + 1);
    const predict = (state) =>
      state.reduce((total, value, i) => total + form[i + 1] * value, form[0]);
    return { form, predict, value: random.normal(), variance: 0.1 + random.uniform() };
  });
  return { x, P, measurements };
}

/** The textbook update, with its inverse, from a predicted mean, covariance and cross-covariance. */
function jointUpdate({ x, P, measurements }, predicted, Pzz, Pxz) {
  const S = Matrix.add(Pzz, Matrix.diag(measurements.map(({ variance }) => variance)));
  const v = Matrix.columnVector(measurements.map(({ value }, m) => value - predicted[m]));
  const K = Pxz.mmul(inverse(S));
  const squares = v.transpose().mmul(inverse(S)).mmul(v).get(0, 0);
  return {
    x: Matrix.columnVector(x).add(K.mmul(v)).to1DArray(),
    P: Matrix.from1DArray(x.length, x.length, P).sub(K.mmul(Pxz.transpose())).to1DArray(),
    logLikelihood: -(v.rows * Math.log(2 * Math.PI) + Math.log(determinant(S)) + squares) / 2,
  };
}

function textbookKalman(given) {
  const H = new Matrix(given.measurements.map(({ form }) => form.slice(1)));
  const Pxz = Matrix.from1DArray(H.columns, H.columns, given.P).mmul(H.transpose());
  return jointUpdate(
    given,
    given.measurements.map(({ predict }) => predict(given.x)),
    H.mmul(Pxz),
    Pxz,
  );
}

function textbookUnscented(given, { alpha, beta, kappa }) {
  const { x, P, measurements } = given;
  const n = x.length;
  const spread = alpha ** 2 * (n + kappa);
  const L = new CholeskyDecomposition(Matrix.from1DArray(n, n, P).mul(spread))
    .lowerTriangularMatrix;
  const offsets = [
    x.map(() => 0),
    ...[1, -1].flatMap((sign) => Matrix.mul(L, sign).transpose().to2DArray()),
  ];
  const weights = offsets.map((_, p) => (p === 0 ? 1 - n / spread : 1 / (2 * spread)));
  const Z = new Matrix(
    offsets.map((offset) =>
      measurements.map(({ predict }) => predict(x.map((value, i) => value + offset[i]))),
    ),
  );
  const predicted = Matrix.rowVector(weights).mmul(Z).to1DArray();
  const weighted = Matrix.diag(weights.with(0, weights[0] + 1 - alpha ** 2 + beta)).mmul(
    Z.subRowVector(predicted),
  );
  return jointUpdate(
    given,
    predicted,
    Z.transpose().mmul(weighted),
    new Matrix(offsets).transpose().mmul(weighted),
  );
}

function expectUpdate(filter, given, expected, tolerance) {
  const [estimate, likelihood] = [Estimate.of(given.x, given.P), new Likelihood()];
  filter.update(estimate, given.measurements, likelihood);
  expected.x.forEach((value, i) => expectNear(estimate.x[i], value, tolerance, `x${i}`));
  expected.P.forEach((value, i) => expectNear(estimate.P[i], value, tolerance, `P${i}`));
  expectNear(likelihood.logarithm, expected.logLikelihood, 10 * tolerance, 'log-likelihood');
}

describe.each([2, 3, 4, 5])('with %d states', (size) => {
  it('one quote at a time equals the joint Kalman update', () => {
    const given = problem(size, 6, size);
    expectUpdate(new KalmanFilter(size), given, textbookKalman(given), 1e-11);
  });

  it("the unscented filter equals it too, at the paper's tiny alpha, as the set of quotes changes", () => {
    const filter = new UnscentedFilter(size);
    for (const count of [1, 7, 2, 6]) {
      const given = problem(size, count, 10 * size + count);
      expectUpdate(filter, given, textbookKalman(given), 2e-8);
    }
  });

  it.each([
    { alpha: 1, beta: 2, kappa: 1 },
    { alpha: 0.05, beta: 2, kappa: 0 },
  ])('it equals the weighted sums of the textbook on curved quotes: %j', (scaling) => {
    const given = problem(size, 4, 99);
    given.measurements = given.measurements.map((one) => ({
      ...one,
      predict: (x) => Math.exp(one.predict(x) / 4),
    }));
    expectUpdate(
      new UnscentedFilter(size, scaling),
      given,
      textbookUnscented(given, scaling),
      1e-8,
    );
  });
});

describe('the unscented filter under strain', () => {
  const sumOfAll = { predict: (x) => x[0] + x[1] + x[2], value: 3, variance: 0.01 };

  it.each([
    ['singular', [1, 1, 0, 1, 1, 0, 0, 0, 0]],
    ['indefinite', [1, 1.5, 0, 1.5, 1, 0, 0, 0, 1]],
    ['negative on its diagonal', [1, 0, 0, 0, -1e-9, 0, 0, 0, 1]],
  ])('mends a covariance that is %s', (_, P) => {
    const estimate = Estimate.of([0, 0, 0], P);
    new UnscentedFilter(3).update(estimate, [sumOfAll]);
    expectNear(sumOfAll.predict(estimate.x), 3, 0.02);
    const { realEigenvalues } = new EigenvalueDecomposition(
      Matrix.from1DArray(3, 3, [...estimate.P]),
    );
    expect(Math.min(...realEigenvalues)).toBeGreaterThan(-1e-12);
    for (const i of [0, 4, 8]) expect(estimate.P[i]).toBeLessThanOrEqual(1);
  });

  it('leaves out a quote that a negative variance at a sigma point makes NaN, and uses the rest', () => {
    const estimate = Estimate.of([0, 0, 1e-9], [1, 0, 0, 0, 1, 0, 0, 0, 1]);
    const volatility = { predict: (x) => Math.sqrt(x[2]), value: 1, variance: 1 };
    expect(new UnscentedFilter(3).update(estimate, [volatility, sumOfAll])).toBe(1);
    expectNear(estimate.x[0], 3 / 3.01, 1e-6);
  });
});

it('keeps a likelihood whose variances would underflow as a product', () => {
  const likelihood = new Likelihood();
  for (let i = 0; i < 1000; i++) likelihood.add(1e-5, 1e-10);
  expectNear(likelihood.logarithm, -500 * (Math.log(2e-10 * Math.PI) + 1), 1e-8);
});
