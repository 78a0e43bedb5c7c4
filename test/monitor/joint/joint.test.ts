import { describe, expect, it } from 'vitest';
import { Market } from '../../../src/market/market.js';
import {
  cpiThrough,
  JOINT,
  PAR_YIELDS,
  seasonalCpi,
  SWAPS,
  weekdaysFrom,
} from '../../support/joint.js';
import { day, feed, markets, snapshot, tick, watchOf } from '../../support/monitors.js';
import { expectNear } from '../../support/near.js';
import { moved } from '../../support/quotes.js';

const cpi = cpiThrough(2026, 12);
const at = ({ horizons }, years) => horizons.find((one) => one.years === years);
const codes = ({ health }) => health.reasons.map(({ code }) => code);
const forward = new Market('us', { ...markets.get('us').terms, premiums: 'forward' });

/** One final for each day's quotes. */
function finalsOf(days, options = {}) {
  const dates = weekdaysFrom('2024-02-01', days.length);
  const watch = watchOf(JOINT, { reference: { cpi }, market: forward, ...options });
  const { finals, rejections } = feed(
    watch,
    days.map((quotes, i) => snapshot(dates[i], quotes)),
  );
  expect(rejections).toEqual([]);
  return finals;
}
const times = (count, quotes) => Array.from({ length: count }, () => quotes);
const largestStep = (finals, figure) =>
  Math.max(...finals.slice(1).map((one, i) => Math.abs(figure(one) - figure(finals[i]))));
const breakevenBp = (reading) => 100 * at(reading, 5).breakevenPct;

describe('whatever the desk has', () => {
  it('par yields alone give healthy figures, and health says what is assumed', () => {
    const last = finalsOf(times(3, PAR_YIELDS), { reference: {} }).at(-1);
    expect(last.health.status).toBe('ok');
    expect(codes(last)).toEqual(['cpi-assumed', 'liquidity-assumed', 'tails-assumed']);
    // Nominal less real, compounded twice a year, and then what TIPS pay for being illiquid.
    expectNear(breakevenBp(last) - at(last, 5).liquidityBp, 225, 6);
  });

  it('one wrong bond among many is named, though it passes the screen and hides in the mean', () => {
    const bonds = Array.from({ length: 60 }, (_, i) => ({
      ...{ kind: 'tips', cusip: `MADEUP${100 + i}`, coupon: 0.02, baseCpi: 150 },
      ...{ datedDate: day('2014-01-15'), maturity: day(`${2029 + (i % 6)}-01-15`) },
    }));
    const yields = bonds.map(({ cusip }, i) => [`bond-yield:${cusip}`, 1.75 + 0.05 * (i % 6)]);
    const right = { ...PAR_YIELDS, ...Object.fromEntries(yields) };
    const healthOn = (quotes) =>
      finalsOf([PAR_YIELDS, quotes], { reference: { cpi, bonds } })[1].health;
    expect(healthOn(right).status).toBe('ok');
    const { status, reasons } = healthOn(moved(right, 1, 'bond-yield:MADEUP103'));
    expect(status).toBe('degraded');
    expect(reasons[0]).toEqual({ code: 'bond-far', message: expect.stringContaining('MADEUP103') });
  });

  it('swaps stand in for TIPS', () => {
    const nominal = Object.fromEntries(
      Object.entries(PAR_YIELDS).filter(([id]) => /^nom/.test(id)),
    );
    const last = finalsOf(times(10, { ...nominal, ...SWAPS })).at(-1);
    expect(last.health.status).toBe('ok');
    expectNear(breakevenBp(last), 250, 3);
    expect(codes(finalsOf(times(10, nominal)).at(-1))).toContain('quotes-missing');
  });

  it('a desk that drops TIPS for good has thin closes for a week, and then healthy ones', () => {
    const calm = { ...PAR_YIELDS, ...SWAPS };
    const noTips = Object.fromEntries(Object.entries(calm).filter(([id]) => !/^real/.test(id)));
    const finals = finalsOf([...times(3, calm), ...times(10, noTips)]);
    expect(finals[3].thin).toBe(true);
    expect(finals.at(-1).thin).toBeUndefined();
    expect(finals.at(-1).health.status).toBe('ok');
  });

  it('says so when a long TIPS is valued with no long quote', () => {
    const bond = {
      kind: 'tips',
      cusip: 'LONG00001',
      datedDate: day('2023-02-15'),
      maturity: day('2053-02-15'),
      coupon: 0.015,
      baseCpi: seasonalCpi(12 * 2022 + 10),
    };
    const codesWith = (quotes) =>
      codes(finalsOf([quotes], { reference: { cpi, bonds: [bond] } })[0]);
    expect(codesWith(PAR_YIELDS)).toContain('long-end-assumed');
    expect(codesWith({ ...PAR_YIELDS, 'real-par:30y': 2.2 })).not.toContain('long-end-assumed');
  });

  it('a low survey lowers expected inflation', () => {
    const expected = (quotes) => at(finalsOf([quotes])[0], 1).expectedInflationPct;
    expect(expected({ ...PAR_YIELDS, 'survey:1y': 0 })).toBeLessThan(expected(PAR_YIELDS) - 0.1);
  });

  it('a swap of less than a year is read net of the season', () => {
    // From 1 February to 1 August the reference index runs from November to May.
    const pct = 100 * ((seasonalCpi(12 * 2024 + 4) / seasonalCpi(12 * 2023 + 10)) ** 2 - 1);
    expect(pct).toBeGreaterThan(4);
    const [plain, short] = [{}, { 'inflation-swap:6m': pct }].map(
      (more) => finalsOf([{ ...PAR_YIELDS, ...SWAPS, ...more }])[0],
    );
    expectNear(at(short, 1).breakevenPct, at(plain, 1).breakevenPct, 0.1);
  });
});

describe('TIPS liquidity', () => {
  const calm = { ...PAR_YIELDS, ...SWAPS };

  it('takes a dash for cash on the day that it comes, and breakeven does not', () => {
    const finals = finalsOf([...times(10, calm), ...times(20, moved(calm, 1, 'real'))]);
    const before = finals[9];
    for (const after of finals.slice(10)) {
      expect(at(after, 5).liquidityBp - at(before, 5).liquidityBp).toBeGreaterThan(80);
      expect(Math.abs(breakevenBp(after) - breakevenBp(before))).toBeLessThan(10);
      expectNear(at(after, 1).deflation, at(before, 1).deflation, 0.02);
    }
  });

  it('is held with no swaps, when the same move is read as inflation', () => {
    const [before, after] = finalsOf([
      PAR_YIELDS,
      ...times(9, moved(PAR_YIELDS, 1, 'real')),
    ]).filter((_, i) => i % 9 === 0);
    expect(at(after, 5).liquidityBp).toBe(at(before, 5).liquidityBp);
    expect(breakevenBp(before) - breakevenBp(after)).toBeGreaterThan(90);
  });

  it('makes no jump when swaps stop, and fades towards its usual level', () => {
    const finals = finalsOf([
      ...times(10, moved(calm, 0.6, 'real')),
      ...times(30, moved(PAR_YIELDS, 0.6, 'real')),
    ]);
    expect(largestStep(finals.slice(5), breakevenBp)).toBeLessThan(3);
    const [measured, later] = [finals[9], finals.at(-1)].map((one) => at(one, 5).liquidityBp);
    expect(later).toBeLessThan(measured - 2);
    expect(later).toBeGreaterThan(0.8 * measured);
    expect(finals.at(-1).health.reasons[0].message).toContain('measured on 2024-02-14');
  });

  it('makes no jump when swaps start 50 bp away, and reaches them', () => {
    const finals = finalsOf([
      ...times(10, PAR_YIELDS),
      ...times(25, moved(calm, 0.5, 'inflation')),
    ]);
    expect(largestStep(finals.slice(5), breakevenBp)).toBeLessThan(6);
    expect(codes(finals[10])).toContain('swaps-joining');
    expectNear(breakevenBp(finals.at(-1)), 300, 3);
    expect(codes(finals.at(-1))).toEqual(['tails-assumed']);
  });
});

describe('a CPI print', () => {
  const ratioOne = seasonalCpi(12 * 2024 + 2);
  const bond = {
    kind: 'tips',
    cusip: 'SHORT0001',
    datedDate: day('2019-07-15'),
    maturity: day('2024-07-15'),
    coupon: 0.01,
    baseCpi: ratioOne,
  };
  function readingsAround(surprise) {
    const reference = { cpi: cpiThrough(2024, 1), bonds: [bond] };
    const { readings } = feed(
      watchOf(JOINT, { reference, settings: { explain: true } }),
      [
        ...weekdaysFrom('2024-02-20', 15).map((date) => snapshot(date, PAR_YIELDS)),
        snapshot('2024-03-12T12:00:00Z', PAR_YIELDS),
        tick('2024-03-12T12:30:00Z', 'cpi:2024-02', seasonalCpi(12 * 2024 + 1) * (1 + surprise)),
      ],
      { end: false },
    );
    return readings.slice(-2);
  }

  it('moves the probability and a short floor on its own tick, and is named as the cause', () => {
    const [before, after] = readingsAround(-0.008);
    expect(after).toMatchObject({
      step: '2024-03-12',
      final: false,
      sequence: before.sequence + 1,
    });
    // TIPS yields that stay put say that some of the fall will be made up.
    const fall = at(before, 1).expectedInflationPct - at(after, 1).expectedInflationPct;
    expect(fall).toBeGreaterThan(0.5);
    expect(fall).toBeLessThan(0.85);
    expect(at(after, 1).deflation).toBeGreaterThan(2 * at(before, 1).deflation);
    expect(after.bonds[0].floorValue).toBeGreaterThan(3 * before.bonds[0].floorValue);
    expect(after.move.quotes[0].instrument).toBe('cpi:2024-02');
  });

  it('that is as expected moves next to nothing', () => {
    const [before, after] = readingsAround(0);
    expectNear(at(after, 1).expectedInflationPct, at(before, 1).expectedInflationPct, 0.08);
  });
});

describe('the priced tails', () => {
  const floorBp = (reading, years) => 100 * at(reading, years).floorForward;
  const settings = { horizons: [1, 4, 5, 10, 30] };

  it.each([
    [1, 20],
    [4, 3],
    [5, 60],
    [10, 2],
    [30, 150],
  ])(
    'one %i-year floor at %i bp is repriced, with no swap, and moves no real-world figure',
    (years, bp) => {
      const [plain] = finalsOf([PAR_YIELDS], { settings });
      const [marked] = finalsOf([{ ...PAR_YIELDS, [`inflation-floor:${years}y:0`]: bp }], {
        settings,
      });
      expectNear(floorBp(marked, years), bp, 0.02 * bp);
      expect(at(marked, years)).toMatchObject({
        deflation: at(plain, years).deflation,
        breakevenPct: at(plain, years).breakevenPct,
      });
      expect(at(marked, years).marketDeflationPriced).toBeUndefined();
      expect(codes(marked)).not.toContain('tails-assumed');
    },
  );

  it("spot premiums are discounted on the model's own curve", () => {
    const [marked] = finalsOf([{ ...PAR_YIELDS, 'inflation-floor:10y:0': 40 }], {
      market: markets.get('us'),
    });
    expectNear(at(marked, 10).floorValue, 0.4, 0.005);
  });

  it('each tenor keeps its own mark, which outlasts a month and then fades away', () => {
    const quoted = { ...PAR_YIELDS, 'inflation-floor:5y:0': 60, 'inflation-floor:10y:0': 5 };
    const finals = finalsOf([PAR_YIELDS, quoted, ...times(160, PAR_YIELDS)], { reference: {} });
    expectNear(floorBp(finals[20], 5), 60, 3);
    expectNear(floorBp(finals[20], 10), 5, 0.5);
    expect(codes(finals[20])).toContain('tails-held');
    expect(largestStep(finals.slice(1), (one) => floorBp(one, 5))).toBeLessThan(2);
    expectNear(floorBp(finals.at(-1), 5), floorBp(finals[0], 5), 0.5);
    expect(codes(finals.at(-1))).toContain('tails-assumed');
  });

  it("after a whole smile, a new price for the 0% floor alone counts at once, and keeps the smile's shape", () => {
    const smile = {
      'inflation-floor:5y:-1': 1,
      'inflation-floor:5y:0': 8,
      'inflation-floor:5y:1': 50,
    };
    const [before, after] = finalsOf(
      [
        { ...PAR_YIELDS, ...smile },
        { ...PAR_YIELDS, 'inflation-floor:5y:0': 10 },
      ],
      { settings: { strikes: [-1] } },
    );
    expectNear(floorBp(after, 5), 10, 0.2);
    const rise = at(after, 5).options[0].floorForwardBp / at(before, 5).options[0].floorForwardBp;
    expect(rise).toBeGreaterThan(1);
    expect(rise).toBeLessThan(1.6);
  });

  it('a floor that no tails can reach degrades health', () => {
    const [reading] = finalsOf([{ ...PAR_YIELDS, 'inflation-floor:1y:0': 3000 }]);
    expect(reading.health.status).toBe('degraded');
    expect(reading.health.reasons[0].message).toContain('cannot reach the 1y options');
  });
});

it('a monitor restored in the midst of a hand-over, with marks held, repeats its readings to the bit', () => {
  const days = [
    ...times(3, PAR_YIELDS),
    { ...PAR_YIELDS, ...moved(SWAPS, 0.4), 'inflation-floor:5y:0': 30 },
    ...times(10, { ...PAR_YIELDS, ...moved(SWAPS, 0.4) }),
  ];
  const records = weekdaysFrom('2024-02-05', days.length).map((date, i) => snapshot(date, days[i]));
  const start = () => watchOf(JOINT, { reference: { cpi }, settings: { explain: true } });
  const [whole, restored] = [start(), start()];
  feed(whole, records.slice(0, 6), { end: false });
  restored.restore(JSON.parse(JSON.stringify(whole.save())));
  const expected = feed(whole, records.slice(6)).readings;
  expect(codes(expected[0])).toContain('swaps-joining');
  expect(feed(restored, records.slice(6)).readings).toEqual(expected);
});
