import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { recordSamples } from '../../src/analysis/calibration/record-samples.js';
import { spliceMonitors } from '../../src/monitor/saved.js';
import { loadModel } from '../../src/sources/parameter-files.js';
import {
  booked,
  closeRecord,
  deskWatch,
  FAMILIES,
  feedWithRestart,
  throughJson,
  tradingDates,
} from '../support/closes.js';
import { day, feed, markets, snapshot, tick, watchOf } from '../support/monitors.js';
import { CPI, moved, YIELDS } from '../support/quotes.js';
import { faults, histories } from '../support/spoilt-history.js';

const CV = 'afns-cv/clr-2010';
const DATES = tradingDates('2008-06-02', 23);
const days = (count) =>
  DATES.slice(0, count).map((date, i) => snapshot(`${date}T19:00:00Z`, moved(YIELDS, i / 100)));
const real5 = (date, value, action, time = '19:00:00') => ({
  ...tick(`${date}T${time}Z`, 'real-zero:5y', value),
  action,
});
/** A watch that has had some days, and what it makes of more records. */
function after(count, ...records) {
  const watch = watchOf(CV);
  feed(watch, days(count), { end: false });
  return feed(watch, records, { end: false });
}
async function sampled(records) {
  const inputs = records.map((one) => ({
    type: 'record',
    text: JSON.stringify(one),
    place: 'feed',
  }));
  const desk = { markets, market: markets.get('us'), reference: { bonds: [], cpi: [] } };
  const [{ steps }] = (await recordSamples([inputs], [loadModel(CV)], desk)).samples;
  return steps;
}
const stamps = ({ readings }) =>
  readings.map(({ step, final, revision }) => [step, final, revision]);

it.each(FAMILIES)('a spoilt history, once put right, has the clean finals of %s', (id) => {
  const model = loadModel(id);
  const make = () => deskWatch(model);
  let restated = 0;
  let expected;
  fc.assert(
    fc.property(faults, fc.nat(35), (given, restartAt) => {
      const { clean, spoilt } = histories(model.cadence, given);
      expected ??= booked(feed(make(), clean).finals);
      const { finals } = feedWithRestart(make, spoilt, restartAt);
      expect(booked(finals)).toEqual(expected);
      restated += finals.filter(({ revision }) => revision).length;
    }),
    { seed: 15, numRuns: 6 },
  );
  expect([expected.length, restated > 10]).toEqual([14, true]);
});

describe('a correction', () => {
  it('restates its final and the later ones, then prices the open step again', () => {
    const first = after(4, real5(DATES[1], 1.7, 'correct'));
    expect(stamps(first)).toEqual([
      [DATES[1], true, 1],
      [DATES[2], true, 1],
      [DATES[3], false, undefined],
    ]);
    expect(first.readings.map(({ sequence }) => sequence)).toEqual([8, 9, 10]);
    expect(first.finals[0].time).toBe(`${DATES[1]}T21:00:00.000Z`);
    const second = after(4, real5(DATES[1], 1.7, 'correct'), real5(DATES[2], 1.7, 'correct'));
    expect(stamps(second).slice(3, 4)).toEqual([[DATES[2], true, 2]]);
  });

  it('restates nothing when it is repeated, or when a later quote had superseded its own', () => {
    const again = real5(DATES[1], 1.7, 'correct');
    expect(after(4, again, again).finals).toHaveLength(2);
    expect(after(4, real5(DATES[1], 1.7, 'correct', '14:00:00')).finals).toEqual([]);
  });

  it.each([12, 20, 21, 23])('reaches back ten of %d steps, and no further', (count) => {
    const [tenth, eleventh] = [DATES[count - 11], DATES[count - 12]];
    expect(after(count, real5(tenth, 2, 'correct')).finals[0].step).toBe(tenth);
    expect(after(count, real5(eleventh, 2, 'correct'))).toMatchObject({
      readings: [],
      rejections: [{ code: 'correction', reason: expect.stringContaining(`after ${eleventh}`) }],
    });
  });

  it("reaches calibration's sample", async () => {
    const steps = await sampled([...days(4), real5(DATES[1], 1.7, 'correct')]);
    const fiveYears = steps.map(({ quotes }) =>
      quotes.find(({ instrument }) => instrument.id === 'real-zero:5y'),
    );
    expect(fiveYears.map(({ value }) => value)).toEqual([1.5, 1.7, 1.52, 1.53]);
  });

  it('leaves calibration none of a day that was cancelled', async () => {
    const [first] = days(1);
    const steps = await sampled([...days(4), first.map((one) => ({ ...one, action: 'cancel' }))]);
    expect(steps.map(({ quotes }) => quotes.length > 0)).toEqual([false, true, true, true]);
  });

  it('is screened like any quote', () => {
    expect(after(4, real5(DATES[1], 17, 'correct')).rejections).toMatchObject([{ code: 'wild' }]);
  });

  it('supplies a whole day that never came', () => {
    const [a, missed, c, d] = days(4);
    const late = missed.map((one) => ({ ...one, action: 'correct' }));
    const { finals } = feed(watchOf(CV), [a, c, d, late]);
    expect(booked(finals)).toEqual(booked(feed(watchOf(CV), days(4)).finals));
  });

  it('supplies it the next morning too, before any later day has closed', () => {
    const [a, missed, c, d] = days(4);
    const late = missed.map((one) => ({ ...one, action: 'correct' }));
    const { finals } = feed(watchOf(CV), [a, c, late, d]);
    expect(booked(finals)).toEqual(booked(feed(watchOf(CV), days(4)).finals));
  });

  it.each([8, 9, 10])('brings back step %d after all its quotes were cancelled', (index) => {
    const all = days(13);
    const resent = (action) => all[index].map((one) => ({ ...one, action }));
    const { finals } = feed(watchOf(CV), [...all, resent('cancel'), resent('correct')]);
    expect(booked(finals)).toEqual(booked(feed(watchOf(CV), all).finals));
  });
});

describe('a cancellation', () => {
  it('of a run of bad prints goes back to the quote before them', () => {
    const bad = Array.from({ length: 7 }, (_, i) => real5(DATES[1], 2, undefined, `20:0${i}:00`));
    const [a, b, c] = days(3);
    const cancels = bad.map((one) => ({ ...one, action: 'cancel' }));
    const { finals } = feed(watchOf(CV), [a, b, ...bad, c, ...cancels]);
    expect(booked(finals)).toEqual(booked(feed(watchOf(CV), days(3)).finals));
  });

  it.each([1, 3])('that matches no quote of step %d is refused', (step) => {
    expect(after(4, real5(DATES[step], undefined, 'cancel', '19:00:01'))).toMatchObject({
      readings: [],
      rejections: [{ code: 'correction', reason: expect.stringMatching(/no quote of .*19:00:01/) }],
    });
  });

  it('of all that a day had marks its final, and leaves the others as if it had never been', () => {
    const [a, , c, d] = days(4);
    const stray = real5(DATES[1], 2);
    const { finals } = feed(watchOf(CV), [a, stray, c, d, { ...stray, action: 'cancel' }]);
    const [first, withdrawn, ...rest] = booked(finals);
    expect(withdrawn).toMatchObject({ thin: true, fit: [], health: { status: 'degraded' } });
    expect([first, ...rest]).toEqual(booked(feed(watchOf(CV), [a, c, d]).finals));
  });
});

describe('the CPI', () => {
  const print = (value, action, date = DATES[1]) => ({
    ...tick(`${date}T12:30:00Z`, 'cpi:2008-04', value),
    action,
  });
  const run = (...records) => feed(deskWatch(CV), records);
  const codes = ({ health }) => health.reasons.map(({ code }) => code);
  // 1 June is at March's index, 219, and 1 July at April's. 4 June is 3/30 of the way.
  const ratioOnFourthOfJune = (april) => (219 + (april - 219) / 10) / 218;

  it('degrades health from a second, different print until one of them is confirmed', () => {
    const [a, b, c, d] = days(4);
    const disputed = [a, print(219.5), b, print(229.5, undefined, DATES[2]), c];
    const { finals, rejections } = run(...disputed, d);
    expect(rejections).toMatchObject([{ code: 'cpi-conflict' }]);
    expect(finals.map((one) => codes(one).includes('cpi-conflict'))).toEqual([
      false,
      false,
      true,
      true,
    ]);
    expect(finals[2].health.status).toBe('degraded');
    const settled = run(...disputed, d, print(219.5, 'correct'));
    expect(booked(settled.finals)).toEqual(booked(run(a, print(219.5), b, c, d).finals));
  });

  it.each([210.5, 223.5])('of %d after 219 degrades health until it is corrected', (wrong) => {
    const [a, b, c] = days(3);
    const [before, ...after] = run(a, print(wrong), b, c).finals;
    expect(codes(before)).not.toContain('cpi-doubtful');
    for (const { health, book } of after) {
      expect([health.status, book.bookable]).toEqual(['degraded', false]);
      expect(health.reasons[0].message).toMatch(`The CPI for 2008-04, ${wrong}, is `);
    }
    const mended = run(a, print(wrong), b, c, print(219.5, 'correct', DATES[2]));
    expect(booked(mended.finals)).toEqual(booked(run(a, print(219.5), b, c).finals));
  });

  it('that is unusual but true is confirmed by a correction to the same figure, for good', () => {
    const [a, b, c, d] = days(4);
    const records = [a, print(223.5), b, print(223.5), c, print(223.5, 'correct', DATES[2]), d];
    const { finals } = feedWithRestart(() => deskWatch(CV), records, 6);
    expect(finals.map((one) => [one.revision, codes(one).includes('cpi-doubtful')])).toEqual([
      [undefined, false],
      [undefined, true],
      [1, false],
      [undefined, false],
      [undefined, false],
    ]);
  });

  it('cannot be corrected past the window, but the doubt is shown', () => {
    const [a, ...rest] = days(14);
    const { finals, rejections } = run(
      a,
      print(229.5),
      ...rest,
      print(219.5, 'correct', DATES[13]),
    );
    expect(rejections).toMatchObject([
      { code: 'correction', reason: expect.stringMatching(/CPI file/) },
    ]);
    expect(codes(finals.at(-1))).toContain('cpi-conflict');
  });

  it('from a file is overruled by a correction, also after a restart', () => {
    const make = () => deskWatch(CV, { reference: { cpi: CPI.slice(0, 40) } });
    const [a, b, c] = days(3);
    const { finals } = feedWithRestart(make, [a, print(221, 'correct'), b, c], 2);
    expect(finals.at(-1).bonds[0].indexRatio).toBeCloseTo(ratioOnFourthOfJune(221), 5);
  });

  it('from a tick gives way to a file that gains the month, and the finals are restated', () => {
    const [a, b, c, d] = days(4);
    const before = deskWatch(CV);
    feed(before, [a, print(229.5), print(219.5), b, c, closeRecord(DATES[2])], { end: false });
    const restarted = deskWatch(CV, { reference: { cpi: CPI.slice(0, 40) } });
    expect(restarted.restore(throughJson(before))).toEqual([
      'the CPI file gives 219.5 for 2008-04, in place of 229.5',
    ]);
    const { finals } = feed(restarted, [d]);
    const restated = finals.find(({ step }) => step === '2008-06-04');
    expect([restated.revision, restated.health.status]).toEqual([1, 'ok']);
    expect(restated.bonds[0].indexRatio).toBeCloseTo(ratioOnFourthOfJune(219.5), 5);
  });

  it('for a month that has not ended is refused', () => {
    expect(run(tick('2008-06-30T12:30:00Z', 'cpi:2008-06', 220)).rejections).toMatchObject([
      { reason: expect.stringMatching(/has not ended/) },
    ]);
  });
});

describe('a checkpoint', () => {
  it('holds the kept quotes once, however many monitors watch them', () => {
    const textsOf = (count) => {
      const watch = watchOf(Array(count).fill(CV));
      watch.select(() => false);
      feed(watch, days(15));
      return watch.save().texts;
    };
    expect(textsOf(5)).toEqual(textsOf(1));
  });

  it('keeps the window of a monitor that is spliced into it', () => {
    const both = () => watchOf(['afns-sv/clr-2009', CV]);
    const [whole, other, spliced] = [both(), both(), both()];
    feed(whole, days(4), { end: false });
    feed(other, days(2), { end: false });
    spliced.restore(spliceMonitors(throughJson(other), throughJson(whole)));
    const correction = [real5(DATES[2], 1.7, 'correct')];
    expect(feed(spliced, correction)).toEqual(feed(whole, correction));
  });
});

it('a close restated after the positions changed says so, and its book cannot be booked', () => {
  const bond = {
    kind: 'tips',
    cusip: '000000NEW',
    datedDate: day('2008-04-15'),
    maturity: day('2013-04-15'),
    coupon: 0.01,
    baseCpi: 218,
  };
  const holding = (faces) =>
    watchOf(CV, {
      reference: {
        cpi: CPI,
        bonds: [bond],
        positions: faces.map((face) => ({ cusip: bond.cusip, face })),
      },
    });
  const before = holding([1e6]);
  feed(before, days(4), { end: false });
  const restatedWith = (faces) => {
    const watch = holding(faces);
    watch.restore(throughJson(before));
    return feed(watch, [real5(DATES[1], 1.6, 'correct')], { end: false }).finals[0];
  };
  const [same, inTwoLots, changed] = [[1e6], [4e5, 6e5], [2e6]].map(restatedWith);
  expect(inTwoLots).toEqual(same);
  expect(same).toMatchObject({ revision: 1, book: { bookable: true } });
  expect(changed).toMatchObject({ revision: 1, book: { bookable: false }, bonds: same.bonds });
  expect(changed.health.reasons.at(-1).code).toBe('book-changed');
});
