import { describe, expect, it } from 'vitest';
import { describeWithHistory, historyFile } from '../support/history.js';
import { feed, replayFiles, snapshot, watchOf } from '../support/monitors.js';
import { expectNear } from '../support/near.js';
import { CPI, DERIVATIVES, moved, YIELDS } from '../support/quotes.js';

const WEDNESDAYS = ['2008-09-03', '2008-09-10', '2008-09-17', '2008-09-24'];
const SCARE = moved(YIELDS, 1.75, 'real');
const DEEP_SCARE = moved(YIELDS, 4.6, 'real');
const SWAPS = { 'inflation-swap:2y': 0.4, 'inflation-swap:5y': 1.1, 'inflation-swap:30y': 2.5 };
const asPar = (quotes) =>
  Object.fromEntries(Object.entries(quotes).map(([name, v]) => [name.replace('zero', 'par'), v]));
const plus = (quotes, changes, share = 1) =>
  Object.fromEntries(
    Object.entries(quotes).map(([name, value]) => [name, value + share * (changes[name] ?? 0)]),
  );
const headline = ({ horizons }) => horizons[0].deflation;

/** Three closes on the same quotes, and a function that runs the filter itself on a fourth. */
function after(id, closing) {
  const settings = { explain: true, horizons: [1], gateBp: 1_000 };
  const watch = watchOf(id, { settings, reference: { cpi: CPI } });
  const { finals } = feed(
    watch,
    WEDNESDAYS.slice(0, 3).map((date) => snapshot(date, closing)),
  );
  const saved = JSON.stringify(watch.save());
  const next = (quotes) => {
    watch.restore(JSON.parse(saved));
    return feed(watch, [snapshot(WEDNESDAYS[3], quotes)]).finals[0];
  };
  return { first: finals[0], last: finals[2], next };
}

/** Each quote's share by brute force: walk all quotes from close to now, nudging one at a time. */
function walked(next, closing, changes, steps = 40) {
  const shares = {};
  for (const name of Object.keys(changes)) {
    shares[name] = 0;
    for (let step = 0.5; step < steps; step++) {
      const at = plus(closing, changes, step / steps);
      const [up, down] = [0.05, -0.05].map((by) => plus(at, { [name]: changes[name] }, by / steps));
      shares[name] += 10 * (headline(next(up)) - headline(next(down)));
    }
  }
  return shares;
}

const SMALL = { 'real-zero:5y': 0.06, 'real-zero:8y': -0.02, 'nominal-zero:2y': -0.05 };
const CASES = [
  ['a small move', 'afns-cv/clr-2010', DEEP_SCARE, SMALL],
  ['a small move', 'afns-sv/clr-2009', SCARE, SMALL],
  ['par yields', 'afns-cv/clr-2010', asPar(DEEP_SCARE), asPar(SMALL)],
  [
    'a leap from calm to certain, against other quotes',
    'afns-cv/clr-2010',
    YIELDS,
    { 'real-zero:5y': 8, 'real-zero:8y': 8, 'real-zero:10y': 8, 'nominal-zero:3y': 0.3 },
  ],
  [
    'a factor pinned at its bound',
    'afns-sv/clr-2009',
    moved(moved(YIELDS, -3, 'nominal'), -2.6, 'real'),
    { 'real-zero:5y': -0.3, 'real-zero:8y': -0.3, 'nominal-zero:3y': -0.1 },
  ],
  [
    'swaps and options',
    'swap-heston/fll-us-2015',
    { ...YIELDS, ...DERIVATIVES },
    { 'inflation-swap:2y': -0.3, 'inflation-swap:30y': 0.05 },
  ],
  [
    'weekly swaps',
    'fisher-garch/begin-us-2015',
    { ...YIELDS, ...SWAPS },
    { 'inflation-swap:2y': -0.3, 'inflation-swap:5y': -0.2, 'nominal-zero:10y': 0.1 },
  ],
  [
    'yields and swaps together',
    'joint/us-2026',
    { ...YIELDS, ...SWAPS },
    { 'inflation-swap:2y': -0.3, 'inflation-swap:5y': -0.2, 'nominal-zero:10y': 0.1 },
  ],
];

describe.each(CASES)('explaining %s under %s', (what, id, closing, changes) => {
  const { last, next } = after(id, closing);
  const reading = next(plus(closing, changes));
  const { move } = reading;

  it('adds up to the change in the published probability', () => {
    const parts = move.quotes.reduce((total, { contribution }) => total + contribution, move.drift);
    expectNear(move.lastClose, headline(last), 1e-8);
    expectNear(parts, headline(reading) - headline(last), 1e-8);
    expectNear(move.change, parts, 1e-12);
    const isPinned = reading.health.reasons.some(({ code }) => code === 'factor-pinned');
    expect(isPinned).toBe(what.includes('pinned'));
  });

  it('credits each quote, and time, with what running the filter again shows', () => {
    const shares = walked(next, closing, changes);
    const size = Object.values(shares).reduce((total, share) => total + Math.abs(share), 0);
    expect(size).toBeGreaterThan(1e-4);
    expectNear(move.drift, headline(next(closing)) - headline(last), 0.01 * size, 'drift');
    for (const name of Object.keys(changes)) {
      const { contribution } = move.quotes.find(({ instrument }) => instrument === name);
      expectNear(contribution, shares[name], 0.01 * size, name);
    }
    const sizes = move.quotes.map(({ contribution }) => Math.abs(contribution));
    expect(sizes).toEqual(sizes.toSorted((a, b) => b - a));
  });
});

describe('explaining a move', () => {
  const { first, next } = after('afns-cv/clr-2010', DEEP_SCARE);

  it('waits for a close to compare with', () => {
    expect(first.move).toBeUndefined();
  });

  it('names no quote that stands at its last close', () => {
    expect(next(DEEP_SCARE).move.quotes).toEqual([]);
    const { quotes } = next(plus(DEEP_SCARE, { 'real-zero:5y': 0.1 })).move;
    expect(quotes.map(({ instrument }) => instrument)).toEqual(['real-zero:5y']);
  });

  it('gathers all but the largest twenty as others', () => {
    const names = Array.from({ length: 30 }, (_, i) => `real-zero:${61 + i}m`);
    const extra = Object.fromEntries(names.map((name) => [name, 6]));
    const { quotes } = next({ ...DEEP_SCARE, ...extra }).move;
    expect(quotes).toHaveLength(21);
    expect(quotes[20].instrument).toBe('others');
  });
});

describeWithHistory('explaining real history', () => {
  it.each(['afns-cv/clr-2010', 'afns-sv/clr-2009'])('adds up on every day under %s', async (id) => {
    const settings = { explain: true, horizons: [1] };
    const { finals } = await replayFiles([historyFile('us/zero_yields.csv.gz')], id, { settings });
    expect(finals.length).toBeGreaterThan(7_000);
    finals.slice(1).forEach((reading, i) => {
      const { drift, quotes } = reading.move;
      const parts = quotes.reduce((total, { contribution }) => total + contribution, drift);
      expectNear(parts, headline(reading) - headline(finals[i]), 1e-8, reading.step);
    });
  });
});
