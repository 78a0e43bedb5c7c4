import { describe, expect, it } from 'vitest';
import { day, feed, snapshot, tick, watchOf } from '../support/monitors.js';
import { CPI, DERIVATIVES, moved, YIELDS } from '../support/quotes.js';

const MODELS = [
  'afns-sv/clr-2009',
  'swap-heston/fll-us-2015',
  'fisher-garch/begin-us-2015',
  'joint/us-2026',
];
const bond = {
  kind: 'tips',
  cusip: '000000NEW',
  datedDate: day('2008-04-15'),
  maturity: day('2013-04-15'),
  baseCpi: 218,
  coupon: 0.01,
};
const fresh = (models = MODELS) =>
  watchOf(models, {
    settings: { horizons: [1], explain: true },
    reference: { bonds: [bond], cpi: CPI.slice(0, 39) },
  });
const ALL = { ...YIELDS, ...DERIVATIVES, 'bond-yield:000000NEW': 1.4 };
const RECORDS = [
  snapshot('2008-06-03', ALL),
  tick('2008-05-14', 'cpi:2008-04', 219.9),
  snapshot('2008-06-04T14:00:00Z', moved(ALL, 0.02)),
  tick('2008-06-04T15:00:00Z', 'real-zero:5y', 6),
  tick('2008-06-05T15:00:00Z', 'real-zero:5y', 6),
  snapshot('2008-06-05T16:00:00Z', DERIVATIVES),
  tick('2008-06-03', 'nominal-zero:5y', 3),
  { market: 'us', close: '2008-06-05' },
  snapshot('2008-06-12', ALL),
];
const through = (value) => JSON.parse(JSON.stringify(value));

it.each(RECORDS.map((_, i) => i))(
  'a watch restored after %d records goes on to the same bits',
  (count) => {
    const original = fresh();
    original.beginEpoch('first');
    feed(original, RECORDS.slice(0, count), { end: false });
    const restored = fresh();
    feed(restored, [snapshot('2009-01-05', ALL), tick('2008-05-14', 'cpi:2008-04', 220)]);
    restored.restore(through(original.save()));
    expect(feed(restored, RECORDS.slice(count))).toEqual(feed(original, RECORDS.slice(count)));
  },
);

describe('a saved state', () => {
  const saved = () => {
    const watch = fresh();
    feed(watch, RECORDS, { end: false });
    return through(watch.save());
  };

  it.each([
    [(state) => (state.version = 2), /damaged: version/],
    [(state) => (state.monitors[2].filter.x[0] = null), /damaged: monitors\[2\]\.filter\.x\[0\]/],
    [(state) => state.monitors[2].filter.P.pop(), /wrong size/],
    [(state) => (state.monitors[2].quotes[0].instrument = 'gold'), /unknown instrument/],
    [(state) => state.monitors.pop(), /no monitor named monitor-3/],
  ])('that is damaged is refused and changes nothing: %#', (damage, message) => {
    const [state, watch] = [saved(), fresh()];
    damage(state);
    expect(() => watch.restore(state)).toThrow(message);
    expect(watch.save()).toEqual(fresh().save());
  });

  it('made with other parameters is refused', () => {
    expect(() => fresh(MODELS.with(0, 'afns-sv/clr-2009-no-feller')).restore(saved())).toThrow(
      /monitor-0 was made with other parameters/,
    );
  });
});

it('has an epoch that follows from its parameters and origin', () => {
  const epochOf = (id, origin) => {
    const watch = watchOf(id);
    watch.beginEpoch(origin);
    return feed(watch, [snapshot('2008-06-03', YIELDS)]).finals[0].epoch;
  };
  const epochs = [
    ['afns-cv/clr-2010', 'a'],
    ['afns-cv/clr-2010', 'a'],
    ['afns-cv/clr-2010', 'b'],
    ['afns-cv/clr-2009', 'a'],
  ].map(([id, origin]) => epochOf(id, origin));
  expect(epochs.map((epoch) => epoch === epochs[0])).toEqual([true, true, false, false]);
});
