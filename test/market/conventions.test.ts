import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { settlementOf } from '../../src/market/bond-calendar.js';
import { cashFlowsAfter } from '../../src/market/cash-flows.js';
import { formatDay } from '../../src/market/dates.js';
import { discountCurveOf } from '../../src/market/discount-curve.js';
import { parseInstrument } from '../../src/market/instrument.js';
import { STEP_CALENDARS } from '../../src/market/steps.js';
import { streetYield } from '../../src/pricing/traded-bond.js';
import { describeWithHistory, historyFile } from '../support/history.js';
import { day, markets } from '../support/monitors.js';
import { expectNear } from '../support/near.js';

const bond = (maturity, coupon) => ({
  kind: 'nominal',
  cusip: 'X',
  maturity: day(maturity),
  coupon,
});

it.each([
  ['2008-11-20T22:00:00.000Z', '2008-11-20', '2008-11-26'],
  ['2008-11-20T22:00:00.001Z', '2008-11-21', '2008-11-26'],
  ['2008-11-21T22:00:00.001Z', '2008-11-24', '2008-11-26'],
  ['2008-11-26T22:00:00.000Z', '2008-11-26', '2008-11-26'],
  ['2008-11-26T22:00:00.001Z', '2008-11-27', '2008-12-03'],
  ['2008-07-01T21:00:00.001Z', '2008-07-02', '2008-07-02'],
])('a tick at %s belongs to the day %s and the week %s', (time, ...expected) => {
  const date = markets.get('us').dayOf(Date.parse(time));
  expect(
    [STEP_CALENDARS.day, STEP_CALENDARS.week].map((calendar) => formatDay(calendar.stepOf(date))),
  ).toEqual(expected);
});

it('counts weekdays between steps', () => {
  const after = (to) => STEP_CALENDARS.day.stepsBetween(day('2008-11-21'), day(to));
  expect(['2008-11-24', '2008-11-28', '2008-12-01'].map(after)).toEqual([1, 5, 6]);
});

it.each([
  ['2026-03-24', '2026-03-25', 'a plain day'],
  ['2025-04-17', '2025-04-21', 'Good Friday'],
  ['2008-03-20', '2008-03-24', 'an early Good Friday'],
  ['2025-11-26', '2025-11-28', 'Thanksgiving'],
  ['2025-10-10', '2025-10-14', 'Columbus Day'],
  ['2026-07-02', '2026-07-06', '4 July on a Saturday'],
  ['2021-12-30', '2021-12-31', 'New Year on a Saturday'],
  ['2022-12-30', '2023-01-03', 'New Year on a Sunday'],
  ['2024-06-18', '2024-06-20', 'Juneteenth'],
  ['2019-06-18', '2019-06-19', 'before Juneteenth'],
  ['2026-05-22', '2026-05-26', 'Memorial Day'],
])('a trade on %s settles on %s: %s', (trade, settlement) => {
  expect(formatDay(settlementOf(day(trade)))).toBe(settlement);
});

describe('bonds', () => {
  it("pay on months' last days if they mature on one, and accrue actual/actual", () => {
    const flows = cashFlowsAfter(bond('2029-02-28', 0.04), 0.04, day('2027-09-30'));
    expect(flows.dates.map(formatDay)).toEqual(['2028-02-29', '2028-08-31', '2029-02-28']);
    expectNear(flows.accrued, (0.02 * 30) / 182, 1e-15);
  });

  it('are found from a price summed payment by payment, at any yield, zero among them', () => {
    for (const years of [1, 5, 30]) {
      for (const coupon of [0.00125, 0.04]) {
        for (const rate of [-0.03, -1e-4, -2e-6, 0, 1e-9, 3e-5, 7e-5, 2e-3, 0.02, 0.15]) {
          let price = 100 * (1 + rate / 2) ** (-2 * years);
          for (let k = 1; k <= 2 * years; k++) price += 50 * coupon * (1 + rate / 2) ** -k;
          const terms = bond(`${2026 + years}-02-15`, coupon);
          expectNear(streetYield(terms, price, day('2026-02-15')), rate, 1e-13);
        }
      }
    }
  });

  it('yield their coupon at par on a coupon date, and nothing at the sum of their payments', () => {
    expectNear(streetYield(bond('2036-02-15', 0.0425), 100, day('2026-02-15')), 0.0425, 1e-12);
    expectNear(streetYield(bond('2036-02-15', 0.01), 110, day('2026-02-15')), 0, 1e-12);
  });

  it('count accrued interest in the price, between coupons', () => {
    // Half of a 184-day period has run, and two payments are left.
    const clean = 2 / 1.03 ** 0.5 + 102 / 1.03 ** 1.5 - 1;
    expectNear(streetYield(bond('2027-08-15', 0.04), clean, day('2026-11-15')), 0.06, 1e-12);
  });

  // The worked examples of 31 CFR 356, Appendix B.
  it.each([
    ['2004-01-22', '2004-02-19', 99.937778, 0.00814],
    ['1990-06-07', '1991-06-06', 92.265, 0.08237],
  ])("give a bill's investment rate from %s to %s", (settlement, maturity, price, rate) => {
    expectNear(streetYield(bond(maturity, 0), price, day(settlement)), rate, 5e-6);
  });
});

it('discounts on zero yields, or on par yields where there are none', () => {
  const curve = (quotes) =>
    discountCurveOf(
      Object.entries(quotes).map(([name, value]) => ({ instrument: parseInstrument(name), value })),
    );
  expectNear(
    curve({ 'nominal-zero:1y': 1, 'nominal-zero:5y': 3, 'nominal-par:3y': 9 })(3),
    Math.exp(-0.06),
    1e-15,
  );
  expectNear(curve({ 'nominal-par:1y': 4, 'nominal-par:10y': 4 })(7), 1.02 ** -14, 1e-9);
  expect(curve({ 'real-zero:5y': 1 })).toBeUndefined();
});

describeWithHistory('real history', () => {
  it('gives the street yields of TIPS with more than one coupon left to 0.01 bp', () => {
    const [settlement, , ...lines] = readFileSync(
      historyFile('us/formats/fedinvest_tips_2026-07-24_derived.csv'),
      'utf8',
    )
      .trim()
      .split(/\r?\n/);
    const rows = lines
      .map((line) => line.split(','))
      .filter(([, , maturity]) => maturity > '2027-01-24');
    expect(rows).toHaveLength(49);
    for (const [, cusip, maturity, coupon, , price, expected] of rows) {
      expectNear(
        streetYield(bond(maturity, Number(coupon)), Number(price), day(settlement)),
        Number(expected),
        1e-6,
        cusip,
      );
    }
  });
});
