import { describe, expect, it } from 'vitest';
import { feed, figuresOf, snapshot, tick, watchOf } from '../support/monitors.js';
import { CPI, DERIVATIVES, moved, YIELDS } from '../support/quotes.js';

const afterACalmDay = (...records) =>
  feed(watchOf('afns-cv/clr-2010'), [snapshot('2008-06-02', YIELDS), ...records]);
const quotesUsed = ({ fit }) => fit.reduce((total, { quotes }) => total + quotes, 0);

describe('a wild quote', () => {
  it.each([37.1, 0.0371])(
    'such as %d for 3.71 moves no reading, and is reported at the close',
    (value) => {
      const calm = snapshot('2008-06-03T14:00:00Z', YIELDS);
      const { readings, finals, rejections } = afterACalmDay(
        calm,
        tick('2008-06-03T15:00:00Z', 'nominal-zero:5y', value),
      );
      expect(finals.map(figuresOf)).toEqual(afterACalmDay(calm).finals.map(figuresOf));
      expect(readings.at(-2).state).toEqual(finals[1].state);
      expect(readings.at(-2).health).toMatchObject({
        status: 'ok',
        reasons: [{ code: 'unconfirmed-jump' }],
      });
      expect(rejections).toMatchObject([
        {
          code: 'wild',
          place: 'line 3',
          reason: expect.stringMatching(/nominal-zero:5y at .* last close of 3.71/),
        },
      ]);
    },
  );

  it('is held back when it is the first tick of its step', () => {
    const { readings } = afterACalmDay(tick('2008-06-03T14:00:00Z', 'nominal-zero:5y', 37.1));
    expect(readings.at(-2)).toMatchObject({ partial: true, fit: [] });
  });

  it('is not confirmed by another curve', () => {
    const quotes = { ...moved(YIELDS, 2, 'real'), 'nominal-zero:5y': 5.71 };
    expect(afterACalmDay(snapshot('2008-06-03', quotes)).rejections).toMatchObject([
      { instrument: 'nominal-zero:5y' },
    ]);
  });
});

describe('a true jump', () => {
  it('passes when its curve moves with it', () => {
    const { finals, rejections } = afterACalmDay(
      snapshot('2008-06-03', { ...moved(YIELDS, -1, 'real'), 'real-zero:5y': 1.5 - 2.14 }),
    );
    expect([quotesUsed(finals[1]), rejections]).toEqual([8, []]);
  });

  it('passes alone once the last step ended on it', () => {
    const quotes = { ...YIELDS, 'real-zero:5y': 4.5 };
    const { finals, rejections } = afterACalmDay(
      snapshot('2008-06-03', quotes),
      snapshot('2008-06-04', quotes),
    );
    expect([finals.map(quotesUsed), rejections.length]).toEqual([[8, 7, 8], 1]);
  });

  it('is not confirmed by a jump that the last step took back', () => {
    const wild = (time) => tick(time, 'real-zero:5y', 4.5);
    const { finals } = afterACalmDay(
      wild('2008-06-03T14:00:00Z'),
      snapshot('2008-06-03', YIELDS),
      wild('2008-06-04'),
    );
    expect(quotesUsed(finals[2])).toBe(0);
  });

  it.each([
    ['2008-06-03', 1.24, 0],
    ['2008-06-03', 1.26, 1],
    ['2008-06-06', 2.49, 0],
    ['2008-06-06', 2.51, 1],
  ])(
    'meets a gate that widens with the root of the steps: %s, %d points',
    (date, move, refused) => {
      expect(afterACalmDay(tick(date, 'real-zero:5y', 1.5 + move)).rejections).toHaveLength(
        refused,
      );
    },
  );
});

describe('an option', () => {
  const run = (changes) =>
    feed(watchOf('fisher-garch/begin-us-2015'), [
      snapshot('2008-06-04', { ...YIELDS, ...DERIVATIVES, ...changes }),
    ]);
  const optionsUsed = ({ finals }) => finals[0].fit.find(({ kind }) => kind === 'option').quotes;

  it('that keeps parity with the swap passes', () => {
    // 63 + 10,000 × (1.023³ − 1.02³) × e^(−0.0342 × 3)
    const result = run({ 'inflation-cap:3y:2': 147.7 });
    expect([result.rejections, optionsUsed(result)]).toEqual([[], 6]);
  });

  it.each([
    [{ 'inflation-floor:3y:0': 9 }, ['inflation-floor:3y:0'], /not monotonic/, 4],
    [{ 'inflation-floor:3y:1': 45 }, ['inflation-floor:3y:1'], /not convex/, 4],
    [{ 'inflation-cap:3y:-1': 800 }, ['inflation-cap:3y:-1'], /below its intrinsic value/, 5],
    [
      { 'inflation-cap:3y:2': 200 },
      ['inflation-cap:3y:2', 'inflation-floor:3y:2'],
      /parity: .* 18\.\d bp above/,
      4,
    ],
    [{ 'inflation-floor:1y:0': 5 }, ['inflation-floor:1y:0'], /no swap at or around 1y/, 5],
  ])(
    'such as %j is refused with its reason, and the rest are used',
    (changes, instruments, reason, used) => {
      const result = run(changes);
      expect(result.rejections).toMatchObject(
        instruments.map((instrument) => ({
          code: 'arbitrage',
          instrument,
          reason: expect.stringMatching(reason),
        })),
      );
      expect(optionsUsed(result)).toBe(used);
    },
  );
});

describe('a premium in the wrong unit', () => {
  const quotes = { ...YIELDS, ...DERIVATIVES };
  const run = (...records) => feed(watchOf('joint/us-2026'), records);
  const [yesterday, morning] = ['2008-06-02', '2008-06-03T14:00:00Z'].map((time) =>
    snapshot(time, quotes),
  );
  const later = (id, scale, hour = 15) => tick(`2008-06-03T${hour}:00:00Z`, id, quotes[id] * scale);
  const last = ({ finals }) => finals.at(-1);
  const WRONG = [
    ['inflation-floor:3y:2', 0.01],
    ['inflation-cap:3y:3', 0.0001],
    ['inflation-floor:3y:0', 100],
  ];

  it.each(WRONG)('leaves the good quote of %s standing when it is %d times that', (id, scale) => {
    const result = run(yesterday, morning, later(id, scale));
    expect(figuresOf(last(result))).toEqual(figuresOf(last(run(yesterday, morning))));
    expect(result.rejections).toMatchObject([{ code: 'wild', instrument: id }]);
  });

  it.each(WRONG)('with no close for %s, degrades until a third quote decides', (id, scale) => {
    const start = snapshot('2008-06-02', YIELDS);
    const clean = last(run(start, morning));
    const tied = last(run(start, morning, later(id, scale)));
    expect([tied.state, tied.health.status]).toEqual([clean.state, 'degraded']);
    expect(tied.health.reasons[0]).toEqual({
      code: 'units-doubtful',
      message: expect.stringContaining(id),
    });
    const decided = last(run(start, later(id, scale, 13), morning, later(id, 1)));
    expect(figuresOf(decided)).toEqual(figuresOf(clean));
  });

  it('is not confirmed by the other options, but a true jump passes in the next step', () => {
    const floors = { 'inflation-floor:5y:0': 1, 'inflation-floor:10y:0': 1 };
    const { finals, rejections } = run(
      snapshot('2008-06-02', { ...YIELDS, ...floors }),
      ...['2008-06-03', '2008-06-04'].map((date) =>
        snapshot(date, { ...YIELDS, ...moved(floors, 39) }),
      ),
    );
    expect(finals.slice(1).map(({ health }) => health.status)).toEqual(['degraded', 'ok']);
    expect(rejections.map(({ code }) => code)).toEqual(['wild', 'wild']);
  });
});

it('refuses CPI that differs from the first value, is absurd, or is from the future', () => {
  const { rejections } = feed(watchOf('afns-cv/clr-2010', { reference: { cpi: CPI } }), [
    tick('2009-01-16', 'cpi:2008-12', 223.5),
    tick('2009-01-16', 'cpi:2008-12', 223.6),
    tick('2009-02-16', 'cpi:2009-01', 22.4),
    tick('2009-02-16', 'cpi:2009-03', 224),
    tick('2009-02-16', 'cpi:2009-01', 224),
  ]);
  expect(rejections).toMatchObject(
    [/first value, 223.5/, /too far/, /not begun/].map((reason) => ({
      code: 'cpi-conflict',
      reason: expect.stringMatching(reason),
    })),
  );
});

it('refuses a quote of a bond that is not in the list', () => {
  expect(afterACalmDay(tick('2008-06-03', 'bond-price:000000AA0', 99)).rejections).toMatchObject([
    { code: 'unknown-bond', reason: expect.stringMatching(/not in the bond list/) },
  ]);
});

it('refuses instruments past the limit, and keeps those it has', () => {
  const many = (from) =>
    Array.from({ length: 5_000 }, (_, i) =>
      tick('2008-06-02', `nominal-zero:${(1 + (from + i) / 1e4).toFixed(4)}y`, 3),
    );
  const watch = watchOf('afns-cv/clr-2010');
  watch.select(() => false);
  const { rejections } = feed(
    watch,
    [
      many(0),
      many(5_000),
      snapshot('2008-06-02', { 'nominal-zero:1y': 3.1, 'nominal-zero:9y': 4 }),
    ],
    { end: false },
  );
  expect(rejections).toMatchObject([{ code: 'limit', instrument: 'nominal-zero:9y' }]);
});
