import { describe, expect, it } from 'vitest';
import { loadModel } from '../../src/sources/parameter-files.js';
import { readingSchema } from '../../src/monitor/reading.js';
import { feed, snapshot, tick, watchOf } from '../support/monitors.js';
import { DERIVATIVES, moved, YIELDS } from '../support/quotes.js';

const CV = 'afns-cv/clr-2010';
const verdict = ({ health }) => [health.status, ...health.reasons.map(({ code }) => code)];
const twoDays = (id, quotes, options?) =>
  feed(
    watchOf(id, options),
    ['2008-06-02', '2008-06-03'].map((date) => snapshot(date, quotes)),
  ).finals;

describe('health', () => {
  it('warms for one step and is then ok', () => {
    expect(twoDays(CV, YIELDS).map(verdict)).toEqual([['warming', 'first-step'], ['ok']]);
  });

  it('degrades when a kind of quote is unseen for more than five steps, and recovers', () => {
    const nominalOn = (date) => tick(date, 'nominal-zero:5y', 3.7);
    const { finals } = feed(watchOf(CV), [
      snapshot('2008-06-02', YIELDS),
      nominalOn('2008-06-09'),
      nominalOn('2008-06-10'),
      snapshot('2008-06-11', YIELDS),
    ]);
    expect(finals.slice(1).map(verdict)).toEqual([
      ['degraded', 'thin-close'],
      ['degraded', 'thin-close', 'quotes-missing'],
      ['ok'],
    ]);
    expect(finals[2].health.reasons[1].message).toMatch(
      /No real yields have been seen since 2008-06-02/,
    );
  });

  it('is never ok while a kind of quote has never been seen', () => {
    expect(verdict(twoDays(CV, { 'nominal-zero:5y': 3.7 })[1])).toEqual([
      'warming',
      'quotes-missing',
    ]);
  });

  it.each([
    [CV, YIELDS],
    ['swap-heston/fll-us-2015', { 'inflation-swap:2y': 2.2, 'inflation-swap:10y': 2.5 }],
  ])('degrades when the rates of %s come as decimals', (id, quotes) => {
    const decimals = Object.fromEntries(
      Object.entries(quotes).map(([name, pct]) => [name, pct / 100]),
    );
    expect(verdict(twoDays(id, decimals)[1]).slice(0, 2)).toEqual(['degraded', 'units-doubtful']);
    expect(verdict(twoDays(id, quotes)[1])).not.toContain('units-doubtful');
  });

  it('degrades when only the real yields come as decimals', () => {
    const quotes = Object.fromEntries(
      Object.entries(YIELDS).map(([name, pct]) => [
        name,
        name.startsWith('real') ? pct / 100 : pct,
      ]),
    );
    expect(twoDays(CV, quotes)[1].health).toMatchObject({
      status: 'degraded',
      reasons: expect.arrayContaining([
        { code: 'units-doubtful', message: expect.stringContaining('real yields') },
      ]),
    });
  });

  it.each([
    ['that sags', { 'real-zero:5y': 0.03, 'real-zero:7y': 0, 'real-zero:10y': 0.03 }],
    ['of two tenors', { 'real-zero:5y': 0.03, 'real-zero:10y': 0.03 }],
    ['of close tenors', { 'real-zero:8y': 0.01, 'real-zero:9y': 0.02, 'real-zero:10y': 0.03 }],
    ['clear of zero', { 'real-zero:5y': 0.06, 'real-zero:7y': 0.06, 'real-zero:10y': 0.06 }],
  ])('does not take a low real curve %s for decimals', (_, real) => {
    const quotes = { 'nominal-zero:1y': 1.7, 'nominal-zero:10y': 1.5, ...real };
    expect(verdict(twoDays(CV, quotes)[1])).not.toContain('units-doubtful');
  });

  it('does not take bills and real yields near zero for decimals', () => {
    const low = {
      'nominal-zero:3m': 0.02,
      'nominal-zero:1y': 0.09,
      'real-zero:7y': -0.05,
      'real-zero:10y': 0.03,
    };
    for (const quotes of [low, { ...low, 'nominal-zero:10y': 1.9 }]) {
      expect(verdict(twoDays(CV, quotes)[1])).not.toContain('units-doubtful');
    }
  });

  it('degrades on a poor fit', () => {
    expect(verdict(twoDays(CV, { ...YIELDS, 'real-zero:5y': 3 })[1])).toEqual([
      'degraded',
      'poor-fit',
    ]);
  });

  describe('with wild quotes', () => {
    const withWild = (wild) =>
      feed(watchOf(CV), [
        snapshot('2008-06-02', YIELDS),
        snapshot('2008-06-03', { ...YIELDS, ...wild }),
      ]).readings.slice(-2);

    it('mentions one that is rejected', () => {
      expect(withWild({ 'nominal-zero:6m': 19 }).map(verdict)).toEqual([
        ['ok', 'unconfirmed-jump'],
        ['ok', 'quotes-rejected'],
      ]);
    });

    it('degrades a close that loses several of a kind', () => {
      const [, close] = withWild({ 'nominal-zero:6m': 19, 'nominal-zero:10y': -9 });
      expect(verdict(close)).toEqual(['degraded', 'quotes-rejected']);
    });
  });

  it('counts options that have no swap only once the step is over', () => {
    const options = { 'inflation-floor:5y:0': 10, 'inflation-floor:5y:1': 50 };
    const { readings } = feed(watchOf('swap-heston/fll-us-2015'), [
      snapshot('2008-06-02', { ...YIELDS, ...options, 'inflation-swap:2y': 2 }),
    ]);
    expect(readings.map((one) => verdict(one).includes('quotes-rejected'))).toEqual([false, true]);
  });

  it('degrades when a factor is pinned, which is then exactly at its bound', () => {
    const [, reading] = twoDays('afns-sv/clr-2009', moved(YIELDS, -2, 'real'));
    expect(reading.state[3]).toBe(0);
    expect(reading.health).toMatchObject({
      status: 'degraded',
      reasons: expect.arrayContaining([
        { code: 'factor-pinned', message: expect.stringContaining('real level') },
      ]),
    });
  });

  it('says that volatility is not observed with swaps alone, and that spot premiums need a curve', () => {
    const swaps = { 'inflation-swap:2y': 2, 'inflation-swap:30y': 2.7 };
    const [first] = twoDays('swap-heston/fll-us-2015', swaps);
    expect(first.health.reasons[0]).toMatchObject({
      code: 'volatility-unobserved',
      message: expect.stringMatching(/volatility is not observed/),
    });
    expect(first.state[2]).toBeCloseTo(0.000343 / 1.003313, 12);
    expect(verdict(twoDays('swap-heston/fll-us-2015', DERIVATIVES)[1])).toContain(
      'discount-missing',
    );
  });

  it('mentions old parameters without degrading', () => {
    const { finals } = feed(
      watchOf(CV),
      ['2015-12-30', '2016-01-04'].map((date) => snapshot(date, YIELDS)),
    );
    expect(finals.map(verdict)).toEqual([
      ['warming', 'first-step'],
      ['ok', 'old-parameters'],
    ]);
  });
});

describe('a filter that breaks', () => {
  it.each([NaN, 1e6])(
    'restarts from the quotes when its state becomes %d, and says so',
    (value) => {
      const sound = loadModel(CV);
      const broken = {
        ...sound,
        predict: (estimate) => (estimate.x.fill(value), estimate.P.fill(0)),
      };
      const [first, second] = twoDays(broken, YIELDS);
      expect(verdict(second)).toEqual(['degraded', 'restarted']);
      expect(second.state).toEqual(first.state);
    },
  );

  it.each([CV, 'afns-sv/clr-2009', 'swap-heston/fll-us-2015', 'fisher-garch/begin-us-2015'])(
    '%s lets out no NaN on absurd quotes',
    (id) => {
      const names = Object.keys({
        ...YIELDS,
        ...DERIVATIVES,
        'nominal-par:7y': 0,
        'real-par:7y': 0,
      });
      const absurd = (turn) =>
        Object.fromEntries(
          names.map((name, i) => [
            name,
            /cap|floor/.test(name) ? 5000 * ((i + turn) % 2) : [-50, 100, 0][(i + turn) % 3],
          ]),
        );
      const watch = watchOf(id, {
        settings: {
          gateBp: 1e9,
          density: [1],
          quantiles: [0.5],
          strikes: [0],
          parYields: true,
          explain: true,
        },
      });
      const { readings } = feed(
        watch,
        ['2008-06-04', '2008-06-11', '2008-06-18'].map((date, turn) =>
          snapshot(date, absurd(turn)),
        ),
      );
      expect(readings).toHaveLength(6);
      for (const reading of readings) {
        expect(readingSchema.safeParse(reading).error).toBeUndefined();
        expect(reading.health.status).toBe('degraded');
      }
    },
  );
});
