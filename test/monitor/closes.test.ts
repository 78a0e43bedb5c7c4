import { describe, expect, it } from 'vitest';
import { decodeRecord } from '../../src/market/decode.js';
import { BUILT_IN_MARKETS, Market } from '../../src/market/market.js';
import {
  booked,
  closeRecord,
  deskWatch,
  feedWithRestart,
  TIPS,
  tradingDates,
} from '../support/closes.js';
import { feed, markets, snapshot, tick, watchOf } from '../support/monitors.js';
import { moved, YIELDS } from '../support/quotes.js';

const CV = 'afns-cv/clr-2010';
const at = (date, time) => `${date}T${time}-04:00`;
const monday = snapshot(at('2008-06-02', '16:00:00'), YIELDS);
const run = (...records) => feed(watchOf(CV), [monday, ...records]);
const open = (...records) => feed(watchOf(CV), [monday, ...records], { end: false });
const steps = ({ finals }) => finals.map(({ step }) => step);
const tuesday = (time, value = 1.5) => tick(at('2008-06-03', time), 'real-zero:5y', value);

describe('the grace period', () => {
  const closing = snapshot(at('2008-06-03', '16:59:59'), moved(YIELDS, 0.5));
  const justAfter = tuesday('17:00:01', 2);

  it.each([0, 1, 2, 3])('keeps closing quotes that come second, with a restart at %d', (count) => {
    const { finals, rejections } = feedWithRestart(
      () => watchOf(CV),
      [monday, justAfter, closing],
      count,
    );
    expect(rejections).toEqual([]);
    expect(booked(finals)).toEqual(booked(run(closing, justAfter).finals));
    expect(steps({ finals })).toEqual(['2008-06-02', '2008-06-03', '2008-06-04']);
  });

  it('ends five minutes after the close, or with a close record', () => {
    expect(steps(open(closing, tuesday('17:04:59.999')))).toEqual(['2008-06-02']);
    expect(steps(open(closing, tuesday('17:05:00')))).toEqual(['2008-06-02', '2008-06-03']);
    const { readings } = open(closing, justAfter, closeRecord('2008-06-03'));
    expect(readings.slice(-2).map(({ step, final }) => [step, final])).toEqual([
      ['2008-06-03', true],
      ['2008-06-04', false],
    ]);
    expect(open(tuesday('17:05:00'), closing[0]).rejections).toMatchObject([{ code: 'late' }]);
  });

  it('is set for each market, without changing what a checkpoint must match', () => {
    const market = new Market('us', { ...BUILT_IN_MARKETS.us, graceMinutes: 0 });
    const hasty = watchOf(CV, { market });
    expect(feed(hasty, [justAfter, closing[0]]).rejections).toMatchObject([{ code: 'late' }]);
    expect(watchOf(CV).fits(hasty.save().monitors[0])).toBe(true);
  });
});

it('ticks on a holiday, or after an early close, belong to the next business day', () => {
  const { finals } = feed(watchOf(CV), [
    snapshot(at('2026-05-22', '14:00:00'), YIELDS),
    tick(at('2026-05-22', '15:00:00'), 'real-zero:5y', 1.9),
    tick(at('2026-05-25', '04:00:00'), 'real-zero:5y', 1.9),
    snapshot(at('2026-05-26', '16:00:00'), YIELDS),
  ]);
  expect(finals.map(({ step, time }) => [step, time])).toEqual([
    ['2026-05-22', '2026-05-22T18:00:00.000Z'],
    ['2026-05-26', '2026-05-26T21:00:00.000Z'],
  ]);
});

describe('a close', () => {
  const only = (count) => Object.fromEntries(Object.entries(YIELDS).slice(-3 - count));
  const thinOf = (records) =>
    run(...records)
      .finals.slice(1)
      .map(({ thin }) => thin ?? false);

  it('with under half of a curve is thin and degraded', () => {
    const [, final] = run(snapshot(at('2008-06-03', '16:00:00'), only(2))).finals;
    expect(final).toMatchObject({ thin: true, health: { status: 'degraded' } });
    expect(final.health.reasons[0].message).toMatch(/only 2 of the usual 5 nominal yields/);
    expect(thinOf([snapshot(at('2008-06-03', '16:00:00'), only(3))])).toEqual([false]);
  });

  it('that was thin keeps the next step degraded until its quotes are back', () => {
    const [thin, next] = ['2008-06-03', '2008-06-04'].map((date) =>
      snapshot(at(date, '12:00:00'), only(2)),
    );
    const { readings } = open(thin, next, snapshot(at('2008-06-04', '13:00:00'), YIELDS));
    expect(readings.slice(-4).map(({ health }) => health.status)).toEqual([
      'ok',
      'degraded',
      'degraded',
      'ok',
    ]);
  });

  it('on which a whole curve jumped is degraded', () => {
    const healthAfter = (points) =>
      run(snapshot(at('2008-06-03', '16:00:00'), moved(YIELDS, points, 'real'))).finals[1].health;
    expect(healthAfter(3)).toMatchObject({ status: 'degraded' });
    expect(healthAfter(3).reasons[0].code).toBe('curve-jumped');
    expect(healthAfter(0.6).status).toBe('ok');
  });

  it('stays thin for as long as a curve has too few quotes to shape it', () => {
    const week = tradingDates('2008-06-03', 8).map((date) =>
      snapshot(at(date, '16:00:00'), only(2)),
    );
    expect(thinOf(week)).toEqual(Array(8).fill(true));
  });

  it('is no longer thin once a shorter list has been the rule for five steps', () => {
    const more = [1, 4, 6, 7].map((years) => [`nominal-zero:${years}y`, 3.1 + 0.11 * years]);
    const full = snapshot(at('2008-06-03', '16:00:00'), { ...YIELDS, ...Object.fromEntries(more) });
    const week = tradingDates('2008-06-04', 6).map((date) =>
      snapshot(at(date, '16:00:00'), only(3)),
    );
    expect(thinOf([full, ...week])).toEqual([false, true, true, true, true, true, false]);
  });

  it('of dated rows is not thin because one earlier row had far more quotes', () => {
    const more = Array.from({ length: 12 }, (_, i) => [`nominal-zero:${49 + i}m`, 3.6 + i / 100]);
    const rich = { ...YIELDS, ...Object.fromEntries(more) };
    const [once, twice] = [snapshot('2008-06-03', rich), snapshot('2008-06-04', rich)];
    const usual = snapshot('2008-06-05', YIELDS);
    expect(thinOf([once, usual])).toEqual([false, false]);
    expect(thinOf([once, twice, usual])).toEqual([false, false, true]);
  });
});

describe('a sign of life', () => {
  it('is not given by a repeated tick, nor by one that is superseded', () => {
    const count = (...records) => open(tuesday('12:00:00'), ...records).readings.length - 3;
    expect(count(tuesday('12:00:00'), tuesday('11:00:00', 1.6))).toBe(0);
    expect(count(tuesday('12:00:01'))).toBe(1);
  });

  it('is not masked by a snapshot from a fast clock', () => {
    const watch = watchOf(CV);
    const receive = (time, stamped, quotes) => {
      const text = JSON.stringify(snapshot(at('2008-06-03', stamped), quotes));
      const record = { text, place: time, receivedAt: Date.parse(at('2008-06-03', time)) };
      return decodeRecord(record, markets).flatMap((event) => watch.accept(event))[0].data;
    };
    const fast = receive('12:00:00', '12:04:00', YIELDS);
    expect(fast.health.reasons).toContainEqual(expect.objectContaining({ code: 'clock-ahead' }));
    const next = receive('12:00:05', '12:00:05', moved(YIELDS, 1));
    const alone = feed(watchOf(CV), [snapshot(at('2008-06-03', '12:00:05'), moved(YIELDS, 1))]);
    expect([next.time, next.state]).toEqual([alone.readings[0].time, alone.readings[0].state]);
  });
});

describe('a bid and an ask', () => {
  const reasonFor = (instrument, bid, ask) => {
    const text = JSON.stringify({ time: '2008-06-03', market: 'us', instrument, bid, ask });
    return decodeRecord({ text, place: 'feed:1' }, markets)[0].reason ?? 'taken';
  };

  it.each([
    ['bond-price:000000NEW', 103, 99, /crossed/],
    ['bond-price:000000NEW', 88, 101.5, /too wide/],
    ['bond-price:000000NEW', 0, 101.5, /bid is 0.*empty side/],
    ['inflation-swap:5y', 2.6, 2.5, /crossed/],
    ['inflation-swap:5y', 1, 4, /too wide/],
    ['inflation-cap:5y:2', 20, 400, /too wide/],
    ['real-zero:5y', 3.1, 1.5, /crossed/],
    ['bond-yield:000000NEW', 1.52, 1.5, /taken/],
    ['inflation-floor:5y:-2', 0, 12, /taken/],
  ])('of %s at %d and %d are judged %s', (instrument, bid, ask, reason) => {
    expect(reasonFor(instrument, bid, ask)).toMatch(reason);
  });

  const side = (time, sides) => ({ ...tuesday(time), value: undefined, ...sides });

  it.each([1, 2, 3])('are paired when they come apart, with a restart at %d', (count) => {
    const records = [
      monday,
      side('12:00:00', { bid: 1.25, ask: 1.5 }),
      side('12:01:00', { ask: 2 }),
      side('12:02:00', { bid: 1.5 }),
    ];
    const { finals } = feedWithRestart(() => watchOf(CV), records, count);
    expect(booked(finals)).toEqual(booked(run(tuesday('12:02:00', 1.75)).finals));
  });

  it('are reported if they pair badly, or never', () => {
    expect(
      run(side('12:00:00', { bid: 1.5 }), side('12:01:00', { ask: 4 })).rejections,
    ).toMatchObject([
      { code: 'unpaired', place: 'line 3', reason: expect.stringMatching(/too wide/) },
    ]);
    expect(run(side('12:00:00', { bid: 1.5 })).rejections).toMatchObject([
      { code: 'unpaired', place: 'line 2', reason: expect.stringMatching(/no ask came/) },
    ]);
  });
});

describe("a bond's first quote", () => {
  const price = (time, value) => tick(at('2008-06-03', time), `bond-price:${TIPS.cusip}`, value);
  const curve = snapshot(at('2008-06-03', '16:00:00'), YIELDS);
  const withBond = (...records) => feed(deskWatch(CV), [monday, curve, ...records]);

  it.each([9.77, 977, 75])('of %d is refused, being far from its curve', (value) => {
    const { finals, rejections } = withBond(price('16:00:00', value));
    expect(rejections).toMatchObject([
      { code: 'wild', reason: expect.stringMatching(/far from its curve/) },
    ]);
    expect(finals[1].state).toEqual(withBond().finals[1].state);
  });

  it('is used when it is sound, and is not displaced by one that is not', () => {
    const sound = withBond(price('15:00:00', 97.7));
    expect([sound.rejections, sound.finals[1].quotedBonds.length]).toEqual([[], 1]);
    const spoilt = withBond(price('15:00:00', 97.7), price('16:00:00', 9.77));
    expect(spoilt.finals[1].state).toEqual(sound.finals[1].state);
  });

  it("is judged on a monitor's first day too", () => {
    const { rejections } = feed(deskWatch(CV), [curve, price('16:00:00', 9.77)]);
    expect(rejections).toMatchObject([{ code: 'wild' }]);
  });
});
