import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { feed, figuresOf, snapshot, tick, watchOf } from '../support/monitors.js';
import { CPI, DERIVATIVES, moved, YIELDS } from '../support/quotes.js';

const CV = 'afns-cv/clr-2010';
const close = (date) => ({ market: 'us', close: date });

describe('a step', () => {
  it('gives a provisional reading for each record, and a final one when the next begins', () => {
    const { readings } = feed(
      watchOf(CV),
      [
        snapshot('2008-06-06T14:00:00Z', YIELDS),
        tick('2008-06-06T21:00:00.000Z', 'real-zero:5y', 1.6),
        tick('2008-06-06T21:05:00.000Z', 'nominal-zero:5y', 3.7),
        tick('2008-06-09T13:00:00Z', 'real-zero:5y', 1.6),
      ],
      { end: false },
    );
    expect(
      readings.map(({ sequence, step, final, time, partial }) => [
        sequence,
        step,
        final,
        time,
        partial,
      ]),
    ).toEqual([
      [1, '2008-06-06', false, '2008-06-06T14:00:00.000Z', undefined],
      [2, '2008-06-06', false, '2008-06-06T21:00:00.000Z', undefined],
      [3, '2008-06-06', true, '2008-06-06T21:00:00.000Z', undefined],
      [4, '2008-06-09', false, '2008-06-06T21:05:00.000Z', true],
      [5, '2008-06-09', false, '2008-06-09T13:00:00.000Z', undefined],
    ]);
    expect(readings[2].state).toEqual(readings[1].state);
    expect(readings[3].fit).toMatchObject([{ kind: 'nominal', quotes: 1 }]);
  });

  it('is committed by a close record for its last day, after which its ticks are late', () => {
    const watch = watchOf([CV, 'afns-sv/clr-2009', 'fisher-garch/begin-us-2015']);
    const { finals, rejections } = feed(
      watch,
      [
        snapshot('2008-06-03', YIELDS),
        close('2008-06-02'),
        close('2008-06-03'),
        tick('2008-06-03', 'nominal-zero:5y', 3.7),
        close('2008-06-04'),
      ],
      { end: false },
    );
    expect(finals.map(({ monitor, step }) => [monitor, step])).toEqual([
      ['monitor-0', '2008-06-03'],
      ['monitor-1', '2008-06-03'],
      ['monitor-2', '2008-06-04'],
    ]);
    expect(rejections).toMatchObject([
      { code: 'late', place: 'line 4', monitors: ['monitor-0', 'monitor-1'] },
    ]);
    expect(JSON.parse(rejections[0].record)).toMatchObject({
      instrument: 'nominal-zero:5y',
      value: 3.7,
    });
  });

  it('keeps the newest quote, and at equal times the later record', () => {
    const [early, late] = ['2008-06-03T14:00:00Z', '2008-06-03T15:00:00Z'];
    const stateAfter = (...quotes) =>
      feed(
        watchOf(CV),
        quotes.map(([time, value]) => tick(time, 'real-zero:5y', value)),
      ).finals[0].state;
    expect(stateAfter([late, 1.4], [early, 1.6])).toEqual(stateAfter([late, 1.4]));
    expect(stateAfter([late, 1.6], [late, 1.4])).toEqual(stateAfter([late, 1.4]));
    expect(stateAfter([late, 1.4], [late, 1.6])).toEqual(stateAfter([late, 1.6]));
  });

  it('is neither opened nor committed by CPI, nor by what the model ignores', () => {
    const { readings, rejections } = feed(
      watchOf(CV),
      [
        tick('2008-05-14', 'cpi:2008-04', 214),
        snapshot('2008-06-03', YIELDS),
        tick('2008-06-13', 'cpi:2008-05', 215),
        tick('2008-01-02', 'cpi:2007-11', 210),
        snapshot('2008-06-10', {
          'inflation-swap:5y': 2,
          'nominal-zero:30y': 5,
          'real-zero:2y': 1,
        }),
      ],
      { end: false },
    );
    expect(readings.map(({ step, final }) => [step, final])).toEqual(
      Array(3).fill(['2008-06-03', false]),
    );
    expect(rejections).toEqual([]);
  });

  it('counts readings the same whether or not they are priced', () => {
    const records = [
      snapshot('2008-06-03', YIELDS),
      snapshot('2008-06-03', moved(YIELDS, 0.1)),
      snapshot('2008-06-04', YIELDS),
    ];
    const sparing = watchOf(CV);
    sparing.select((final) => final);
    expect(feed(sparing, records).readings).toEqual(feed(watchOf(CV), records).finals);
  });
});

it('after warming up, skips quietly the ticks that history covers', () => {
  const watch = watchOf(CV);
  feed(watch, [snapshot('2008-06-02', YIELDS), snapshot('2008-06-03', YIELDS)], { end: false });
  watch.endWarmUp();
  const again = ['2008-06-02T15:00:00Z', '2008-06-03T15:00:00Z'].map((time) =>
    tick(time, 'real-zero:5y', 1.4),
  );
  expect(feed(watch, again, { end: false })).toMatchObject({ readings: [], rejections: [] });
  const { finals, rejections } = feed(
    watch,
    ['2008-06-04', '2008-06-05', '2008-06-04'].map((date) =>
      snapshot(date, { 'real-zero:5y': 1.4 }),
    ),
  );
  expect(finals.map(({ step }) => step)).toEqual(['2008-06-03', '2008-06-04', '2008-06-05']);
  expect(rejections).toMatchObject([{ code: 'late', place: 'line 3' }]);
});

describe.each([
  CV,
  'afns-sv/clr-2009',
  'swap-heston/fll-us-2015',
  'fisher-garch/begin-us-2015',
  'joint/us-2026',
])('final readings of %s', (id) => {
  const closing = { ...YIELDS, ...DERIVATIVES, 'nominal-par:7y': 3.95, 'real-par:7y': 1.7 };
  const names = Object.keys(closing);
  const dates = ['2008-06-04', '2008-06-11', '2008-06-25'];
  const closesOn = (date, i) => snapshot(`${date}T20:00:00Z`, moved(closing, i / 50));
  const finalsOf = (records) => {
    const watch = watchOf(id, {
      settings: { horizons: [1], explain: true },
      reference: { cpi: CPI },
    });
    return feed(watch, records).finals.map(figuresOf);
  };

  // An earlier tick, now and then a wild one, or a repeat of a closing one; with its place in the queue.
  const extra = fc.record({
    name: fc.constantFrom(...names),
    minute: fc.nat(400),
    scale: fc.constantFrom(0.95, 1, 1.1, 1.2, 10),
    repeat: fc.boolean(),
    turn: fc.nat(),
  });
  const step = fc.record({
    extras: fc.array(extra, { maxLength: 25 }),
    turns: fc.array(fc.nat(), { minLength: names.length, maxLength: names.length }),
  });

  it('do not depend on the rate, order or repetition of ticks', () => {
    const expected = finalsOf(dates.map(closesOn));
    expect(expected.map(({ fit }) => fit.length >= 2)).toEqual([true, true, true]);
    fc.assert(
      fc.property(fc.tuple(step, step, step), (steps) => {
        const records = steps.flatMap(({ extras, turns }, i) => {
          const closes = closesOn(dates[i], i);
          const others = extras.map(({ name, minute, scale, repeat, turn }) => {
            const last = closes[names.indexOf(name)];
            const time = Date.parse(last.time) - 60_000 * (minute + 1);
            return { turn, record: repeat ? last : { ...last, time, value: last.value * scale } };
          });
          const queue = [...closes.map((record, k) => ({ turn: turns[k], record })), ...others];
          return queue.sort((a, b) => a.turn - b.turn).map(({ record }) => record);
        });
        expect(finalsOf(records)).toEqual(expected);
      }),
      { seed: 4, numRuns: 25 },
    );
  });
});
