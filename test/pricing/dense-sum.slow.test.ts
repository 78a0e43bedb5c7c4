import fc from 'fast-check';
import { describe, it } from 'vitest';
import { loadModel, loadParameterSet } from '../../src/sources/parameter-files.js';
import { afnsDiffusions } from '../../src/models/afns/dynamics.js';
import { RiccatiPath } from '../../src/models/diffusion/riccati-path.js';
import { swapHestonDiffusions } from '../../src/models/swap-heston/dynamics.js';
import { lawOf } from '../../src/pricing/horizon.js';
import { expectNear } from '../support/near.js';

const range = (min, max) =>
  fc.oneof(
    fc.constantFrom(min, max),
    fc.integer({ min: 0, max: 1000 }).map((n) => min + ((max - min) * n) / 1000),
  );
const AFNS = fc.tuple(range(0, 0.2), range(-0.15, 0.1), range(-0.25, 0.2), range(0, 0.15));
const HESTON = fc.tuple(range(-0.1, 0.15), range(-0.02, 0.08), range(0, 0.01));

/** ln ψ(re + i·im) by integration, which the closed forms under test play no part in. */
function integrated(id, weighting, years) {
  const set = loadParameterSet(id);
  const { P, Q, index } =
    set.family === 'swap-heston' ? swapHestonDiffusions(set) : afnsDiffusions(set);
  const weights = weighting === 'discounted' ? index : { ...index, r: index.r.map(() => 0) };
  return (re, im) => {
    const out = new Float64Array(2 * index.c.length);
    new RiccatiPath(weighting === 'real-world' ? P : Q, weights, re, im).write(years, out, 0);
    return out;
  };
}

/** G_s(z) by the plain midpoint sum, on a fixed grid far wider and longer than any state needs. */
function denseSum(logPsi, s, reach) {
  const h = (2 * Math.PI) / reach;
  const nodes = [];
  return (state, z) => {
    const x = [1, ...state];
    const part = (terms, from) => x.reduce((total, value, i) => total + value * terms[from + i], 0);
    let total = 0;
    for (let k = 0; ; k++) {
      const terms = (nodes[k] ??= logPsi(s, (k + 0.5) * h));
      if (part(terms, 0) < -36) break;
      total +=
        (Math.exp(part(terms, 0)) * Math.sin(part(terms, x.length) - (k + 0.5) * h * z)) /
        (k + 0.5);
    }
    return Math.exp(part(logPsi(s, 0), 0)) / 2 - total / Math.PI;
  };
}

describe.each(
  [
    ['afns-cv/clr-2010', AFNS, 5, 10],
    ['afns-sv/clr-2009', AFNS, 0.1, 0.8],
    ['afns-sv/clr-2009', AFNS, 5, 15],
    ['afns-sv/clr-2009', AFNS, 30, 150],
    ['afns-sv/clr-2009-no-feller', AFNS, 1, 4],
    ['afns-sv/clr-2009-no-feller', AFNS, 10, 100],
    ['swap-heston/fll-us-2015', HESTON, 1, 4],
    ['swap-heston/cgp-euro-2021', HESTON, 10, 20],
  ].map(([id, states, years, reach]) => ({ id, states, years, reach })),
)('$id over $years years', ({ id, states, years, reach }) => {
  const model = loadModel(id);
  const strikes = range(-0.06 * years, 0.08 * years);
  const holds = (check) => fc.assert(fc.property(states, strikes, check), { seed: 9, numRuns: 60 });

  it.each(['real-world', 'priced'])(
    'gives %s probabilities to 1e-8 at extreme states',
    (weighting) => {
      const [law, G] = [
        lawOf(model, weighting, years),
        denseSum(integrated(id, weighting, years), 0, reach),
      ];
      holds((state, z) => expectNear(law.cdf(state, z), G(state, z), 1e-8));
    },
  );

  it('gives floors to 1e-8 per 100 at extreme states', () => {
    const law = lawOf(model, 'discounted', years);
    const [G0, G1] = [0, 1].map((s) => denseSum(integrated(id, 'discounted', years), s, reach));
    holds((state, z) => {
      const floor = G0(state, z) - Math.exp(-z) * G1(state, z);
      expectNear(law.put(state, z), floor, 1e-10 * Math.max(1, floor));
    });
  });
});
