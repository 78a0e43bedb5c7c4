import { describe, expect, it } from 'vitest';
import { loadParameterSet } from '../../../src/sources/parameter-files.js';
import { afnsSearch } from '../../../src/analysis/calibration/afns-search.js';
import { calibrate } from '../../../src/analysis/calibration/calibrate.js';
import { LikelihoodSurface } from '../../../src/analysis/calibration/likelihood-surface.js';
import { selectSpecification } from '../../../src/analysis/calibration/select.js';
import { simulateAfns, simulateHeston, TRUE_CV, TRUE_HESTON, TRUE_SV } from './simulated.js';

const changed = (set, parameters) => ({ ...set, parameters: { ...set.parameters, ...parameters } });
const keeping = (sample, wanted) => ({
  ...sample,
  steps: sample.steps.map((step) => ({
    ...step,
    quotes: step.quotes.filter(({ instrument }) => wanted(instrument)),
  })),
});
const zerosOf = ({ parameters }) => parameters.KP.map((row) => row.map((entry) => entry === 0));
const driftAtZero = ({ KP, thetaP }, level) => KP[level][0] * thetaP[0] + KP[level][3] * thetaP[3];

describe('calibrate', () => {
  const sample = simulateAfns(TRUE_CV, 150, 2);

  it('has the slopes of central differences of the likelihood', () => {
    const search = afnsSearch(TRUE_SV, sample);
    const surface = new LikelihoodSurface(search, simulateAfns(TRUE_SV, 100, 2));
    const x = search.unknowns.map(({ start }) => start);
    const { gradient, information } = surface.slopes(x);
    x.forEach((at, i) => {
      const unit = information[i][i] ** -0.5;
      const [up, down] = [1e-3, -1e-3].map((step) => surface.value(x.with(i, at + step * unit)));
      expect(gradient[i] * unit).toBeCloseTo((up - down) / 2e-3, 2);
    });
  });

  it('keeps zeros, and counts only what the data speak to', () => {
    const nominalBp = { ...TRUE_CV.errors.nominalBp, '3m': 9 };
    const start = { ...TRUE_CV, errors: { ...TRUE_CV.errors, nominalBp } };
    const { set, uninformed, freeParameters, logLikelihood, aic, bic } = calibrate(start, sample);
    expect(zerosOf(set)).toEqual(zerosOf(start));
    expect(uninformed).toEqual(['nominalBp.3m']);
    expect(set.errors.nominalBp['3m']).toBe(9);
    expect(freeParameters).toBe(22);
    expect([aic, bic]).toEqual([44 - 2 * logLikelihood, 22 * Math.log(150) - 2 * logLikelihood]);
  });

  it('holds the Feller condition against data that break it, and says that it binds', () => {
    const wild = simulateAfns(changed(TRUE_SV, { thetaQ: [20_000, 3000] }), 300, 2);
    const { set, onBounds } = calibrate(TRUE_SV, wild);
    const { kappaQ, thetaQ, sigma } = set.parameters;
    expect(kappaQ * thetaQ[1]).toBeGreaterThan(sigma[3] ** 2 / 2);
    expect(driftAtZero(set.parameters, 3)).toBeGreaterThan(sigma[3] ** 2 / 2);
    expect(onBounds).toContain('Feller condition of the real level under Q');
  });

  it("keeps the paper's set without Feller conditions in its own form", () => {
    const start = loadParameterSet('afns-sv/clr-2009-no-feller');
    const { unknowns, setAt } = afnsSearch(start, sample);
    const { parameters } = setAt(unknowns.map((one) => 1.1 * one.start));
    expect(parameters.kappaQ * parameters.thetaQ[1]).toBeLessThan(parameters.sigma[3] ** 2 / 2);
    expect(driftAtZero(parameters, 3)).toBeCloseTo(parameters.kappaQ * parameters.thetaQ[1], 12);
  });

  it("leaves the variance's parameters alone where there are no options", () => {
    const swaps = keeping(
      simulateHeston(TRUE_HESTON, 200, 2),
      ({ kind }) => kind === 'inflation-swap',
    );
    const { set, uninformed, outcome } = calibrate(TRUE_HESTON, swaps);
    expect(outcome).toBe('converged');
    expect(uninformed).toEqual(expect.arrayContaining(['psi', 'phi', 'sigma', 'volatilityBp.3y']));
    expect(set.parameters.delta).toBeCloseTo(TRUE_HESTON.parameters.delta, 15);
  });

  it('refuses a sample that is short or lacks a curve', () => {
    expect(() => calibrate(TRUE_CV, { ...sample, steps: sample.steps.slice(0, 20) })).toThrow(
      'has 20 steps',
    );
    expect(() =>
      calibrate(
        TRUE_CV,
        keeping(sample, ({ kind }) => kind === 'nominal-zero'),
      ),
    ).toThrow('needs real yields, and the sample has none');
  });
});

describe('selectSpecification', () => {
  it('finds the true zeros of KP from a diagonal start', { timeout: 400_000 }, () => {
    const KP = [
      [1.5, 0, 0, 0],
      [0, 2, -2, 0],
      [0, 0, 1.5, 0],
      [-4, 0, 0, 3],
    ];
    const truth = changed(TRUE_CV, { KP });
    const start = changed(truth, { KP: KP.map((row, i) => row.map((_, j) => Number(i === j))) });
    const { specifications, chosen } = selectSpecification(start, simulateAfns(truth, 500, 2));
    expect(specifications.map(({ calibration }) => calibration.freeParameters)).toEqual(
      Array.from({ length: 13 }, (_, i) => 32 - i),
    );
    expect(zerosOf(chosen.calibration.set)).toEqual(zerosOf(truth));
    expect(specifications.at(-1).pValue).toBeLessThan(0.001);
  });
});
