import { describe, expect, it } from 'vitest';
import { builtInModelIds, loadModel, loadParameterSet } from '../../src/sources/parameter-files.js';
import { errorCurve } from '../../src/models/parameter-set.js';
import { scratchFile } from '../support/cli.js';
import { expectNear } from '../support/near.js';

function edited(id, edit) {
  const set = structuredClone(loadParameterSet(id));
  edit(set);
  return scratchFile('set.json', JSON.stringify(set));
}

it.each(builtInModelIds())('%s is named as its file', (id) => expect(loadModel(id).id).toBe(id));

describe('a parameter file', () => {
  it.each([
    [(set) => (set.version = 2), /set\.json: version/],
    [(set) => (set.family = 'other'), /family/],
    [(set) => delete set.parameters.lambda, /parameters\.lambda/],
    [(set) => (set.parameters.lamda = 1), /parameters: .*lamda/],
    [(set) => (set.parameters.sigma[2] = -1), /parameters\.sigma\[2\]/],
    [(set) => set.parameters.KP[1].pop(), /parameters\.KP\[1\]/],
    [(set) => (set.parameters.KP[2][2] = -0.1), /parameters\.KP: every eigenvalue/],
    [(set) => (set.parameters.KP[3][1] = 0.1), /parameters\.KP\[3\]\[1\]: must be zero/],
    [(set) => (set.errors.realBp.five = 3), /errors\.realBp\.five: not a tenor/],
  ])('is refused with the key at fault: %#', (edit, message) => {
    expect(() => loadModel(edited('afns-sv/clr-2009', edit))).toThrow(message);
  });

  it('that is missing or not JSON says so', () => {
    expect(() => loadModel('afns-cv/nope')).toThrow(/neither a file .* afns-cv\/clr-2010/);
    expect(() => loadModel(scratchFile('set.json', '{'))).toThrow(/set\.json: not JSON/);
    expect(() => loadModel(scratchFile('set.json', '{\n"a": 1,\n}'))).toThrow(/at line 3$/);
    expect(() => loadModel(scratchFile('set.json', '{\n"a": NaN\n}'))).toThrow(/^.*NaN.*$/);
  });

  it('keeps its fingerprint when only its description changes', () => {
    const id = 'afns-cv/clr-2010';
    const { fingerprint } = loadModel(id);
    expect(loadModel(edited(id, (set) => (set.source = 'ours'))).fingerprint).toBe(fingerprint);
    expect(loadModel(edited(id, (set) => (set.errors.realBp['5y'] = 9))).fingerprint).not.toBe(
      fingerprint,
    );
  });
});

describe('errors', () => {
  it('are interpolated between tenors', () =>
    expectNear(errorCurve({ '2y': 10, '6m': 4 })(1), 6e-4, 1e-15));

  it('keep long quotes and short TIPS out of AFNS, and give traded ones 3 bp', () => {
    const { errorOf } = loadModel('afns-cv/clr-2010');
    expect(errorOf({ curve: 'nominal', years: 20 })).toBeUndefined();
    expect(errorOf({ curve: 'real', years: 2.9 })).toBeUndefined();
    expect(errorOf({ curve: 'swap', years: 5 })).toBeUndefined();
    expectNear(errorOf({ curve: 'nominal', years: 3, traded: true }), 3e-4, 1e-15);
  });

  it("follow Bégin's model", () => {
    const { errorOf } = loadModel('fisher-garch/begin-us-2015');
    expectNear(errorOf({ curve: 'swap', years: 10 }), 1.89e-4, 1e-15);
    expectNear(
      errorOf({ curve: 'option', years: 10, strikePct: -2 }),
      0.478 * Math.exp(0.0625 + 0.135),
      1e-15,
    );
  });
});
