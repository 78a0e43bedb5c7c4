import { describe, expect, it } from 'vitest';
import { loadModel } from '../../src/sources/parameter-files.js';
import { normalCdf } from '../../src/numerics/normal.js';
import { findRoot } from '../../src/numerics/root.js';
import { figureChoicesSchema } from '../../src/pricing/figure-choices.js';
import { Pricer } from '../../src/pricing/pricer.js';
import { day, feed, snapshot, tick, watchOf } from '../support/monitors.js';
import { expectNear } from '../support/near.js';
import { CPI, moved, YIELDS } from '../support/quotes.js';

const SV = 'afns-sv/clr-2009';
const SCARE = moved(YIELDS, 2, 'real');
const tips = (cusip, datedDate, maturity, baseCpi, coupon = 0.02) => ({
  kind: 'tips',
  cusip,
  datedDate: day(datedDate),
  maturity: day(maturity),
  baseCpi,
  coupon,
});
const YOUNG = tips('000000NEW', '2008-04-15', '2013-04-15', 218);
const SEASONED = tips('000000OLD', '2003-04-15', '2013-04-15', 180);
const finalOn = (date, bonds, quotes = SCARE, cpi = CPI, id = SV) =>
  feed(watchOf(id, { reference: { bonds, cpi } }), [snapshot(date, quotes)]).finals[0];

/** Each payment of the 2013 bonds after mid-October 2008, valued at the model's own zero yields. */
function paymentsAt(state, today, indexRatio) {
  const dates = ['2009', '2010', '2011', '2012']
    .flatMap((year) => [`${year}-04-15`, `${year}-10-15`])
    .concat('2013-04-15');
  const horizons = dates.map((date) => (day(date) - day(today)) / 365.25);
  const priced = new Pricer(loadModel(SV), figureChoicesSchema.parse({ horizons })).horizons(
    state,
    indexRatio,
  );
  const amounts = dates.map((_, i) => (i === 8 ? 101 : 1));
  const value = priced.reduce(
    (total, { years, realZeroPct }, i) =>
      total + amounts[i] * Math.exp((-years * realZeroPct) / 100),
    0,
  );
  return { value, floorValue: priced[8].floorValue };
}
const priceAt = (rate) =>
  Array.from({ length: 9 }, (_, i) => (i === 8 ? 101 : 1) / (1 + rate / 2) ** (i + 1)).reduce(
    (a, b) => a + b,
  );
const yieldAt = (price) => findRoot((rate) => priceAt(rate) - price, -0.1, 0.2);

it("keeps a quote's own settlement date through a checkpoint", () => {
  const bill = { kind: 'nominal', cusip: '00000BILL', maturity: day('2008-10-17'), coupon: 0 };
  const options = { reference: { bonds: [bill] } };
  const price = { ...tick('2008-10-15', 'bond-price:00000BILL', 99.98), settlement: '2008-10-15' };
  const [before, after] = [watchOf(SV, options), watchOf(SV, options)];
  feed(before, [[...snapshot('2008-10-15', YIELDS), price]], { end: false });
  after.restore(JSON.parse(JSON.stringify(before.save())));
  const [{ yieldPct }] = feed(after, []).finals[0].quotedBonds;
  expectNear(yieldPct, (100 * (100 / 99.98 - 1) * 365) / 2, 1e-8);
});

describe('an outstanding TIPS', () => {
  it('has its index ratio, floor and floor spread', () => {
    const { state, bonds } = finalOn('2008-10-15', [YOUNG]);
    // 221 + 0.5 × 14/31 = 221.22581, over 218
    expect(bonds[0].indexRatio).toBe(1.0148);
    const { value, floorValue } = paymentsAt(state, '2008-10-15', 1.0148);
    expect(floorValue).toBeGreaterThan(1);
    expectNear(bonds[0].floorValue, floorValue, 1e-8);
    expectNear(
      bonds[0].floorSpreadBp,
      1e4 * (yieldAt(value) - yieldAt(value + floorValue / 1.0148)),
      1e-6,
    );
  });

  it('is listed from its dated date until it matures, marked if long, and without a spread if it has no coupon', () => {
    const list = [
      tips('00000GONE', '2003-10-15', '2008-10-15', 180),
      tips('00000SOON', '2008-10-16', '2013-10-15', 221),
      { ...tips('00000LONG', '2008-10-15', '2028-10-15', 221), coupon: undefined },
    ];
    expect(finalOn('2008-10-15', list).bonds).toMatchObject([
      { cusip: '00000LONG', extrapolated: true, floorSpreadBp: undefined },
    ]);
  });

  it('has a known floor once the CPI of its maturity is out, and not a day before', () => {
    const bond = tips('00000NEAR', '2003-12-01', '2008-12-01', 222.1);
    const [before, after] = ['2008-10-14', '2008-10-15'].map((date) => finalOn(date, [bond]));
    expect(before.bonds[0].floorValue).toBeGreaterThan(0.1);
    // September's 222 over 222.1 is 0.99955.
    expect(after.bonds[0].floorProbability).toBe(1);
    expectNear(after.bonds[0].floorValue, 0.045 * Math.exp((-0.031 * 47) / 365.25), 2e-5);
  });

  it('needs CPI, takes it from ticks, and says when a month is substituted', () => {
    const codes = ({ health }) => [health.status, health.reasons[0].code];
    const without = finalOn('2008-10-15', [YOUNG], SCARE, []);
    expect([without.bonds, ...codes(without)]).toEqual([undefined, 'degraded', 'cpi-missing']);
    expect(codes(finalOn('2008-10-15', [YOUNG], SCARE, CPI.slice(0, 43)))).toEqual([
      'degraded',
      'cpi-substituted',
    ]);

    const cpiTicks = [
      tick('2008-08-14', 'cpi:2008-07', 221),
      tick('2008-09-16', 'cpi:2008-08', 221.5),
    ];
    const { finals } = feed(watchOf(SV, { reference: { bonds: [YOUNG] } }), [
      snapshot('2008-10-15', SCARE),
      ...cpiTicks,
    ]);
    expect(finals[0].bonds).toEqual(finalOn('2008-10-15', [YOUNG]).bonds);
  });

  it("is discounted on the market's yields by a model with no nominal curve", () => {
    const swaps = { 'inflation-swap:2y': 0, 'inflation-swap:30y': 2 };
    const [bare, withCurve] = [swaps, { ...swaps, 'nominal-zero:5y': 3 }].map((quotes) =>
      finalOn('2008-10-15', [YOUNG], quotes, CPI, 'swap-heston/fll-us-2015'),
    );
    expect([bare.bonds[0].floorValue, bare.horizons[3].floorValue]).toEqual([undefined, undefined]);
    expectNear(
      withCurve.bonds[0].floorValue,
      bare.bonds[0].floorForward * Math.exp((-0.03 * 1643) / 365.25),
      1e-9,
    );
    expectNear(
      withCurve.horizons[3].floorValue,
      bare.horizons[3].floorForward * Math.exp(-0.15),
      1e-9,
    );
  });
});

describe('a quoted bond', () => {
  // A trade on the 14th settles on a coupon date, so nothing is accrued.
  const on14th = (quotes, bonds = [YOUNG, SEASONED]) =>
    finalOn('2008-10-14', bonds, { ...SCARE, ...quotes });

  it('is priced with its floor, by price or by yield alike', () => {
    const byPrice = on14th({ 'bond-price:000000NEW': 97 });
    const byYield = on14th({ 'bond-yield:000000NEW': 100 * yieldAt(97) });
    byPrice.state.forEach((value, i) => expectNear(byYield.state[i], value, 1e-9));
    expect(byPrice.state).not.toEqual(on14th({}).state);

    const { indexRatio } = byPrice.bonds.find(({ cusip }) => cusip === YOUNG.cusip);
    const { value, floorValue } = paymentsAt(byPrice.state, '2008-10-14', indexRatio);
    const overnight = Math.exp((byPrice.state[3] + 0.3803 * byPrice.state[1]) / 365.25);
    const modelYield = yieldAt((value + floorValue / indexRatio) * overnight);
    expectNear(byPrice.quotedBonds[0].distanceBp, 1e4 * (yieldAt(97) - modelYield), 0.001);
  });

  it('that is long, or a short TIPS, shows its distance and leaves the state alone', () => {
    const bonds = [
      { kind: 'nominal', cusip: '00000LONG', maturity: day('2038-05-15'), coupon: 0.045 },
      tips('0000SHORT', '2005-04-15', '2010-04-15', 190),
    ];
    const reading = on14th({ 'bond-yield:00000LONG': 9, 'bond-yield:0000SHORT': 9 }, bonds);
    expect(reading.state).toEqual(on14th({}).state);
    expect(reading.quotedBonds.map(({ used, distanceBp }) => [used, distanceBp > 300])).toEqual([
      [false, true],
      [false, true],
    ]);
  });

  it("gives Wright's bound, and Higgins' measure recovers a normal law behind the prices", () => {
    const { state, bonds } = on14th({});
    const years = 1644 / 365.25;
    const [{ nominalZeroPct }] = new Pricer(
      loadModel(SV),
      figureChoicesSchema.parse({ horizons: [years] }),
    ).horizons(state);
    const [discount, realYield, deviation] = [
      Math.exp((-years * nominalZeroPct) / 100),
      0.035,
      0.07,
    ];
    const forward = (1 + realYield / 2) ** (-2 * years) / discount;
    const [young, seasoned] = [YOUNG, SEASONED].map(({ cusip }) => {
      const { indexRatio } = bonds.find((bond) => bond.cusip === cusip);
      const d = -Math.log(indexRatio * forward) / deviation + deviation / 2;
      const floor =
        100 * discount * (normalCdf(d) / indexRatio - forward * normalCdf(d - deviation));
      return { rate: yieldAt(priceAt(realYield) + floor), probability: normalCdf(d) };
    });

    const { tipsPairs } = on14th({
      'bond-yield:000000NEW': 100 * young.rate,
      'bond-yield:000000OLD': 100 * seasoned.rate,
    });
    expect(tipsPairs).toMatchObject([{ newCusip: YOUNG.cusip, seasonedCusip: SEASONED.cusip }]);
    expectNear(
      tipsPairs[0].wrightBound,
      ((seasoned.rate - young.rate) * years) / Math.log(218 / 180),
      1e-6,
    );
    expectNear(tipsPairs[0].higgins, young.probability, 0.003);
    expect(tipsPairs[0].wrightBound).toBeLessThan(young.probability);
  });
});
