import { describe, expect, it } from 'vitest';
import { readingLines } from '../../src/sinks/influx/reading-lines.js';
import { normalCdf } from '../../src/numerics/normal.js';
import { describeWithHistory, historyFile } from '../support/history.js';
import { day, feed, replayFiles, snapshot, watchOf } from '../support/monitors.js';
import { expectNear } from '../support/near.js';

// The index is a trend times a fixed pattern. After August 2012, the last month out on the day
// priced, the trend's logarithm is a random walk.
const SEASONS = [-6, -3, 1, 3, 4, 4, 3, 2, 1, -1, -3, -5].map((tenths) => tenths / 1000);
const LATEST = 12 * 2012 + 7;
const [TODAY, SETTLEMENT] = ['2012-10-10', '2012-10-11'];
const [DRIFT, VOLATILITY, NOMINAL] = [0.01, 0.02, 0.02];

const expectedCpi = (month) =>
  230 * Math.exp(((month > LATEST ? DRIFT : 0.024) * (month - LATEST)) / 12 + SEASONS[month % 12]);
const cpiFor = (months) =>
  Array.from({ length: months }, (_, i) => LATEST - months + 1 + i).map((month) => ({
    month,
    value: expectedCpi(month),
  }));

function referenceOn(date) {
  const [year, month, dayOfMonth] = date.split('-').map(Number);
  const share = (dayOfMonth - 1) / new Date(Date.UTC(year, month, 0)).getUTCDate();
  const first = 12 * year + month - 4;
  return {
    level: (1 - share) * expectedCpi(first) + share * expectedCpi(first + 1),
    unknownYears: (first + share - LATEST) / 12,
  };
}

function halfYearsBefore(date, count) {
  const [year, month] = date.split('-').map(Number);
  return new Date(Date.UTC(year, month - 1 - 6 * count, 15)).toISOString().slice(0, 10);
}

/** A bond with its clean price under the law, and the probability that its floor pays. */
function tips(cusip, maturity, termYears, baseCpi, coupon, nominal) {
  const discount = (date) =>
    Math.exp((-nominal((day(date) - day(TODAY)) / 365.25) * (day(date) - day(TODAY))) / 365.25);
  const dates = Array.from({ length: 14 }, (_, i) => halfYearsBefore(maturity, i));
  const left = dates.filter((date) => date > SETTLEMENT);
  const { level, unknownYears } = referenceOn(maturity);
  const deviation = VOLATILITY * Math.sqrt(unknownYears);
  const d = Math.log(baseCpi / level) / deviation + deviation / 2;
  const floor = baseCpi * normalCdf(d) - level * normalCdf(d - deviation);
  const value = left.reduce(
    (total, date) => total + (coupon / 2) * referenceOn(date).level * discount(date),
    (level + floor) * discount(maturity),
  );
  const [last, next] = [dates[left.length], left.at(-1)].map(day);
  const accrued = ((coupon / 2) * (day(SETTLEMENT) - last)) / (next - last);
  const datedDate = day(halfYearsBefore(maturity, 2 * termYears));
  return {
    bond: { kind: 'tips', cusip, datedDate, maturity: day(maturity), baseCpi, coupon },
    price: 100 * (value / discount(SETTLEMENT) / referenceOn(SETTLEMENT).level - accrued),
    probability: normalCdf(d),
  };
}

function pairOf(newMaturity, seasonedMaturity, { months = 132, slope = 0 } = {}) {
  const nominal = (years) => NOMINAL + slope * (1 - Math.exp(-years / 4));
  const young = tips('000000NEW', newMaturity, 5, 229, 0.00125, nominal);
  const seasoned = tips('000000OLD', seasonedMaturity, 10, 200, 0.025, nominal);
  const yields = [1, 2, 3, 5, 7, 10].map((years) => [
    `nominal-zero:${years}y`,
    100 * nominal(years),
  ]);
  const watch = watchOf('afns-cv/us-2025', {
    reference: { bonds: [young.bond, seasoned.bond], cpi: cpiFor(months) },
  });
  const [reading] = feed(watch, [
    snapshot(TODAY, {
      ...Object.fromEntries(yields),
      'bond-price:000000NEW': young.price,
      'bond-price:000000OLD': seasoned.price,
    }),
  ]).finals;
  return { reading, pair: reading.tipsPairs[0], probability: young.probability };
}

describe('a pair of TIPS on a seasonal index', () => {
  const PAIRS = [
    ['2017-04-15', '2017-07-15'],
    ['2017-04-15', '2017-01-15'],
    ['2017-07-15', '2017-04-15'],
    ['2016-10-15', '2016-07-15'],
    ['2016-10-15', '2017-01-15'],
    ['2017-01-15', '2017-04-15'],
    ['2017-01-15', '2016-10-15'],
    ['2017-04-15', '2017-04-15'],
  ];

  it.each(PAIRS)("gives back the law's probability by Higgins' measure: %s, %s", (...dates) => {
    for (const slope of [0, 0.02]) {
      const { pair, probability } = pairOf(...dates, { slope });
      expectNear(pair.higgins, probability, 0.003);
    }
  });

  it.each(PAIRS)("has the Wright's bound of bonds of one month: %s, %s", (...dates) => {
    const { pair, probability } = pairOf(...dates);
    expectNear(pair.wrightBound, pairOf(dates[0], dates[0]).pair.wrightBound, 0.003);
    expect(pair.wrightBound).toBeGreaterThan(0);
    expect(pair.wrightBound).toBeLessThan(probability);
  });

  it("shows the traded spread, which the season turns negative, beside the model's", () => {
    const { reading, pair } = pairOf('2017-04-15', '2017-07-15');
    const difference = (list, key) =>
      list.find(({ cusip }) => cusip === '000000OLD')[key] -
      list.find(({ cusip }) => cusip === '000000NEW')[key];
    expectNear(pair.spreadBp, 100 * difference(reading.quotedBonds, 'yieldPct'), 1e-6);
    expectNear(pair.modelSpreadBp, -difference(reading.bonds, 'floorSpreadBp'), 1e-6);
    expect(pair.spreadBp).toBeLessThan(0);
    expect(pair.adjustedSpreadBp).toBeGreaterThan(0);
    expect(readingLines(reading, 0)).toMatch(
      /^tips_pair,.*,spreadBp=-\d.*,adjustedSpreadBp=\d.*,modelSpreadBp=\d/m,
    );
  });

  it('leaves out what needs the seasons when the CPI is too short to show them', () => {
    const { pair } = pairOf('2017-04-15', '2017-01-15', { months: 20 });
    expect([pair.higgins, pair.adjustedSpreadBp]).toEqual([undefined, undefined]);
    expect(pairOf('2017-04-15', '2017-04-15', { months: 20 }).pair.higgins).toBeGreaterThan(0);
  });
});

describeWithHistory('the April and July 2017 TIPS, at yields like those of October 2012', () => {
  it("give about the Atlanta Fed's 12% of that week, though the new bond yields more", async () => {
    const files = ['us/tips_bonds.csv', 'us/cpi_u_nsa.csv'].map(historyFile);
    const { finals } = await replayFiles(
      ['test/models/fixtures/tips-pair.csv', ...files],
      'afns-sv/us-2025',
    );
    const [{ spreadBp, higgins, wrightBound }] = finals.at(-1).tipsPairs;
    expectNear(spreadBp, -5, 1e-6);
    expectNear(higgins, 0.12, 0.03);
    expect(wrightBound).toBeGreaterThan(0);
    expect(wrightBound).toBeLessThan(higgins);
  });
});
