import { describe, expect, it } from 'vitest';
import { loadModel } from '../../../src/sources/parameter-files.js';
import { validated } from '../../../src/market/input-error.js';
import {
  alertRulesSchema,
  JOINT_RULES,
  PAPERS_RULES,
} from '../../../src/monitor/alerts/default-rules.js';
import { parseFigure } from '../../../src/monitor/alerts/figure-path.js';
import {
  applies,
  identityOf,
  idleRules,
  rulesOfMarket,
} from '../../../src/monitor/alerts/rule-scope.js';
import { monitorSettingsSchema } from '../../../src/monitor/settings.js';
import { everyFigure, readingAt, scare, START } from './readings.js';

const parse = (...rules: object[]) => validated(alertRulesSchema, rules, 'alerts');

describe('a figure', () => {
  it.each([
    ['parSpreadBp', { '': 134 }],
    ['horizons/6m/deflation', { '': 0.101 }],
    ['horizons/60m/breakevenPct', { '': -1.09 }],
    ['horizons/*/deflation', { '6m': 0.101, '5y': 0.102 }],
    ['horizons/5y/below/-0.50/probabilityPriced', { '': 0.106 }],
    ['horizons/*/above/4/probability', { '5y': 0.107 }],
    ['horizons/5y/quantiles/0.05/pct', { '': -1.18 }],
    ['horizons/5y/options/0/floorBp', { '': 129 }],
    ['horizons/5y/printedCpi/deflation', { '': 0.13 }],
    ['forwards/4y1y/riskPremiumBp', { '': 137 }],
    ['bonds/aaaaaaaa1/floorSpreadBp', { '': 139 }],
    ['quotedBonds/*/distanceBp', { AAAAAAAA1: -143 }],
    ['tipsPairs/*/wrightBound', { 'AAAAAAAA1-BBBBBBBB2': 0.145 }],
    ['book/perBpFactor/1', { '': 150 }],
    ['fit/real/rmseBp', { '': 15.5 }],
    ['move/change', { '': 0.152 }],
    ['state/2', { '': -0.03 }],
    ['horizons/6m/floorValue', {}],
  ])('%s is %j', (path, expected) => {
    const found: Record<string, number> = {};
    parseFigure(path).visit(readingAt(START, 0, everyFigure), (key, value) => (found[key] = value));
    expect(found).toEqual(expected);
  });
});

describe('a faulty rule', () => {
  it.each([
    [
      { figure: 'horizons/1y/deflaton' },
      /\[0\]\.figure: horizons\/1y has no "deflaton": use one of .*deflation,/,
    ],
    [{ figure: 'deflation' }, /a reading has no "deflation": use one of .*horizons/],
    [{ figure: 'horizons/1/deflation' }, /use a key such as 1y/],
    [{ figure: 'horizons/1y' }, /horizons\/1y is not a figure/],
    [{ figure: 'parSpreadBp/x' }, /parSpreadBp is a figure/],
    [{ figure: 'bonds/*/cusip' }, /has no "cusip"/],
    [{ figure: 'constructor' }, /has no "constructor"/],
    [{ figure: 'horizons/*/below/*/probability' }, /only one part/],
    [{ above: 5 }, /above: probabilities run from 0 to 1/],
    [{ clear: 0.06 }, /clear: must be at most 0.05/],
    [{ below: 0.01 }, /give above or below/],
    [{ for: 5 }, /for: write a duration such as/],
    [{ abvoe: 1 }, /abvoe/],
  ])('with %j is refused', (fault, message) => {
    expect(() => parse({ ...scare, ...fault })).toThrow(message);
  });

  it('is refused for a name that is taken, or a spike with no window', () => {
    expect(() => parse({ kind: 'defaults' }, { ...scare, name: 'par-spread' })).toThrow(
      /\[1\]: par-spread is used twice/,
    );
    expect(() =>
      parse({ kind: 'spike', name: 's', figure: 'parSpreadBp', rise: 1, within: '0s' }),
    ).toThrow(/within: must be longer/);
  });
});

describe('the defaults', () => {
  const monitorOf = (id: string) => ({
    settings: monitorSettingsSchema.parse({ name: id.split('/')[0], market: 'us', model: id }),
    model: { id },
  });
  function watching(ids: string[], ...own: object[]) {
    const monitors = ids.map(monitorOf);
    const rules = rulesOfMarket(parse({ kind: 'defaults' }, ...own), monitors);
    return monitors
      .map(identityOf)
      .flatMap((one) =>
        rules
          .filter((rule) => applies(rule, one))
          .map(({ name, severity }) => `${one.monitor}/${name} ${severity}`),
      );
  }

  it('pass their own schema', () => {
    for (const rules of [JOINT_RULES, PAPERS_RULES]) expect(parse(...rules)).toEqual(rules);
  });

  it('are as released where no joint model runs', () => {
    expect(watching(['afns-cv/a', 'afns-sv/b'])).toEqual([
      'afns-cv/deflation-scare warning',
      'afns-cv/deflation-critical critical',
      'afns-cv/deflation-spike warning',
      'afns-sv/par-spread warning',
    ]);
  });

  it("leave the alarms to a joint model, and keep the others' ids", () => {
    expect(
      watching(['joint/a', 'afns-cv/b', 'afns-sv/c'], { ...scare, models: ['afns-cv'] }),
    ).toEqual([
      'joint/deflation-scare warning',
      'joint/deflation-critical critical',
      'joint/deflation-spike warning',
      'joint/breakeven-fall warning',
      'afns-cv/deflation-scare info',
      'afns-cv/deflation-critical info',
      'afns-cv/deflation-spike info',
      'afns-cv/scare warning',
      'afns-sv/par-spread info',
    ]);
  });

  it("give way to a user's rule that had a new default's name first", () => {
    const own = { ...scare, name: 'breakeven-fall', severity: 'info' };
    expect(watching(['joint/a'], own).filter((rule) => rule.includes('breakeven'))).toEqual([
      'joint/breakeven-fall info',
    ]);
  });
});

describe('a rule that could never fire', () => {
  const settings = monitorSettingsSchema.parse({ name: 'us-cv', market: 'us', model: 'mine.json' });
  const idle = (rule: object, model = 'afns-cv/us-2025') =>
    idleRules(parse(rule), [{ settings, model: loadModel(model) }]);

  it.each([
    [{ monitors: ['us-cv', 'us-vc'] }, /there is no monitor us-vc/],
    [{ models: ['afns'] }, /matches no monitor/],
    [{ markets: ['euro'] }, /matches no monitor/],
    [{ figure: 'horizons/7y/deflation' }, /us-cv needs 7y among its horizons/],
    [{ figure: 'horizons/1y/below/-2/probability' }, /needs -2 under below/],
    [{ figure: 'horizons/1y/options/*/capBp' }, /under strikes/],
    [{ figure: 'move/change' }, /needs explain: true/],
    [{ figure: 'horizons/5y/printedCpi/deflation' }, /needs 1y there/],
    [{ figure: 'horizons/1y/printedCpi/deflation' }, /forecasts the printed/, 'afns-cv/clr-2010'],
    [{ figure: 'parSpreadBp' }, /a nominal curve/, 'swap-heston/fll-us-2015'],
  ])('with %j is named', (fault, message, model?) => {
    expect(idle({ ...scare, ...fault }, model)).toEqual([expect.stringMatching(message)]);
  });

  it('is not a sound rule, nor a default for a model that is not run', () => {
    expect(
      idle({ ...scare, models: ['afns-cv'], figure: 'horizons/12m/below/-1/probability' }),
    ).toEqual([]);
    expect(idle({ ...scare, figure: 'horizons/*/printedCpi/lowPct' })).toEqual([]);
    expect(idle({ kind: 'defaults' })).toEqual([]);
  });
});
