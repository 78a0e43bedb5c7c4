import { expect, it } from 'vitest';
import { loadModel } from '../../src/sources/parameter-files.js';
import { Estimate } from '../../src/filters/estimate.js';
import { figureChoicesSchema } from '../../src/pricing/figure-choices.js';
import { Pricer } from '../../src/pricing/pricer.js';
import { feed, snapshot, watchOf } from '../support/monitors.js';
import { expectNear } from '../support/near.js';
import { YIELDS } from '../support/quotes.js';

it.each([1, 3, 1461])(
  'a lone factor follows its closed form over %d days, at 365.25 to the year',
  (days) => {
    const estimate = Estimate.of([0.05, -0.01, 0.02, 0.01], []);
    loadModel('afns-sv/clr-2009').predict(estimate, { from: 0, to: days, index: () => undefined });
    // The real level is a square-root process that nothing else drives.
    const [kappa, theta, sigma] = [0.2428, 0.0277, 0.0597];
    const left = Math.exp((-kappa * days) / 365.25);
    expectNear(estimate.x[3], theta + (0.01 - theta) * left, 1e-15);
    expectNear(
      estimate.P[15],
      (sigma ** 2 / kappa) * (1 - left) * (0.01 * left + (theta / 2) * (1 - left)),
      1e-16,
    );
  },
);

it('follows curved quotes far from the prediction after a long gap, as from a cold start', () => {
  const id = 'afns-cv/clr-2010';
  const choices = figureChoicesSchema.parse({ horizons: [1, 2, 3, 5, 7, 10], parYields: true });
  const far = new Pricer(loadModel(id), choices).horizons([0.14, 0.03, 0, 0.08]);
  const quotes = Object.fromEntries(
    far.flatMap(({ years, nominalParPct, realParPct }) => [
      [`nominal-par:${years}y`, nominalParPct],
      [`real-par:${years}y`, realParPct],
    ]),
  );
  // With errors of 1 bp the prior has next to no pull, so a miss is the filter's.
  const exacting = { ...loadModel(id), errorOf: () => 1e-4 };
  for (const before of [[], [snapshot('1995-06-02', YIELDS)]]) {
    const { fit } = feed(watchOf(exacting), [...before, snapshot('2008-06-02', quotes)]).finals.at(
      -1,
    );
    expect(fit[0].rmseBp).toBeLessThan(2);
  }
});
