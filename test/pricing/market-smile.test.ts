import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { BUILT_IN_MARKETS, Market } from '../../src/market/market.js';
import { normalCdf } from '../../src/numerics/normal.js';
import { describeWithHistory, historyFile } from '../support/history.js';
import { feed, replayFiles, snapshot, watchOf } from '../support/monitors.js';
import { expectNear, mean } from '../support/near.js';

const forwardMarket = (name) =>
  new Market(name, { ...BUILT_IN_MARKETS[name], premiums: 'forward' });

describe("a tenor's own caps and floors", () => {
  // The log index over five years: mostly calm, with a one in five chance of a wide and lower law.
  const MIXTURE = [
    { weight: 0.8, centre: 0.1, deviation: 0.04 },
    { weight: 0.2, centre: 0.04, deviation: 0.08 },
  ];
  const expectation = (of) => MIXTURE.reduce((total, one) => total + one.weight * of(one), 0);
  const growth = ({ centre, deviation }) => Math.exp(centre + deviation ** 2 / 2);
  const floorBp = (strikePct) =>
    expectation((one) => {
      const strike = (1 + strikePct / 100) ** 5;
      const d = (Math.log(strike) - one.centre) / one.deviation;
      return 1e4 * (strike * normalCdf(d) - growth(one) * normalCdf(d - one.deviation));
    });
  const deflation = expectation(({ centre, deviation }) => normalCdf(-centre / deviation));

  function horizonsFrom(strikes, model = 'swap-heston/fll-us-2015') {
    const quotes = {
      'inflation-swap:5y': 100 * (expectation(growth) ** 0.2 - 1),
      ...Object.fromEntries(strikes.map((pct) => [`inflation-floor:5y:${pct}`, floorBp(pct)])),
    };
    const watch = watchOf(model, { market: forwardMarket('us'), settings: { horizons: [5, 3] } });
    return feed(watch, [snapshot('2013-03-06', quotes)]).finals[0].horizons;
  }

  it.each(['swap-heston/fll-us-2015', 'fisher-garch/begin-us-2015'])(
    'give back the law that priced them, under %s',
    (model) => {
      const [quoted, unquoted] = horizonsFrom([-2, -1, 0, 1, 2, 3, 4], model);
      const centre = expectation((one) => one.centre);
      const variance = expectation((one) => one.deviation ** 2 + (one.centre - centre) ** 2);
      expectNear(quoted.marketDeflationPriced, deflation, 0.003);
      expectNear(quoted.marketVolatilityPct, (100 * Math.sqrt(variance)) / 5, 0.02);
      expect(unquoted.marketDeflationPriced ?? unquoted.marketVolatilityPct).toBeUndefined();
    },
  );

  it.each([[[-1, 1, 2, 3]], [[-0.5, 0.5, 1.5]], [[0, 1, 2]], [[1, 2, 3]]])(
    'come close with strikes %j alone',
    (strikes) => expectNear(horizonsFrom(strikes)[0].marketDeflationPriced, deflation, 0.015),
  );

  it('give no probability when no strike is near zero', () => {
    const [{ marketDeflationPriced, marketVolatilityPct }] = horizonsFrom([2, 3, 4]);
    expect(marketDeflationPriced).toBeUndefined();
    expect(marketVolatilityPct).toBeGreaterThan(0.8);
  });
});

describeWithHistory("Hilscher, Raviv and Reis's densities", () => {
  it.each([
    ['us', 'swap-heston/fll-us-2015'],
    ['euro', 'swap-heston/cgp-euro-2021'],
  ])('are read back from their %s premiums to 0.7 points', async (name, model) => {
    const deflation = new Map();
    const rows = readFileSync(historyFile('derivatives/hrr_densities.csv'), 'utf8').split('\n');
    for (const [date, area, years, pct, probability] of rows.map((row) => row.split(','))) {
      if ((area === 'US') !== (name === 'us') || !(Number(pct) <= 0)) continue;
      const key = `${date} ${years}`;
      deflation.set(key, (deflation.get(key) ?? 0) + Number(probability));
    }
    const { finals } = await replayFiles(
      [historyFile(`derivatives/hrr_quotes_${name}.csv`)],
      model,
      {
        market: forwardMarket(name),
        settings: { horizons: [5, 10] },
      },
    );
    expect(finals.length).toBeGreaterThan(180);
    for (const i of [0, 1]) {
      const misses = finals.map(({ step, horizons }) => {
        const { years, marketDeflationPriced } = horizons[i];
        return Math.abs(marketDeflationPriced - deflation.get(`${step} ${years}`));
      });
      expect(mean(misses)).toBeLessThan(0.007);
    }
  });
});
