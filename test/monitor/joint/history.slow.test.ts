import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { beforeAll, expect, it } from 'vitest';
import { cli, jsonLines, scratchFile } from '../../support/cli.js';
import { describeWithHistory, historyFile } from '../../support/history.js';
import { JOINT } from '../../support/joint.js';
import { expectNear, mean, rms } from '../../support/near.js';

const PAR_YIELDS = historyFile('us/par_yields.csv.gz');
const OPTIONS = historyFile('derivatives/hrr_quotes_us.csv');
const CPI = ['--cpi', historyFile('us/cpi_u_nsa.csv')];

const rowsOf = (path) => parse(readFileSync(path), { columns: true });
const at = ({ horizons }, years) => horizons.find((one) => one.years === years);

async function replay(...args) {
  const { code, stdout } = await cli(['replay', ...args, ...CPI, '--model', JOINT, '--json']);
  expect(code).toBe(0);
  return new Map(jsonLines(stdout).map((reading) => [reading.step, reading]));
}

/** The mean miss, in points, of the probability that Hilscher, Raviv and Reis read off options. */
function missOfDensities(readings, years) {
  const deflation = new Map();
  for (const row of rowsOf(historyFile('derivatives/hrr_densities.csv'))) {
    if (row.area !== 'US' || +row.horizon_years !== years || +row.inflation_pct > 0) continue;
    if (readings.has(row.date))
      deflation.set(row.date, (deflation.get(row.date) ?? 0) + +row.probability);
  }
  expect(deflation.size).toBeGreaterThan(190);
  return (
    100 *
    mean(
      [...deflation].map(([date, p]) =>
        Math.abs(at(readings.get(date), years).deflationPriced - p),
      ),
    )
  );
}

describeWithHistory('the joint model on par yields and the CPI alone', () => {
  let readings;
  beforeAll(
    async () => void (readings = await replay(PAR_YIELDS, '--horizons', '1,2,3,5,10,20,30')),
  );

  it("values 0% floors near dealers' mean quotes of 2013 to 2021", () => {
    const quoted = [...readings.values()].filter(
      ({ step }) => step >= '2013-09-23' && step <= '2021-09-07',
    );
    const meanBp = (years) => 100 * mean(quoted.map((one) => at(one, years).floorForward));
    expectNear(meanBp(5) / 15, 1, 0.3);
    expectNear(meanBp(10) / 22, 1, 0.3);
    for (const years of [1, 3, 20, 30]) {
      expect(meanBp(years)).toBeGreaterThan(3);
      expect(meanBp(years)).toBeLessThan(60);
    }
  });

  it("is near the options market's probabilities", () => {
    expect(missOfDensities(readings, 5)).toBeLessThan(2.2);
    expect(missOfDensities(readings, 10)).toBeLessThan(2.0);
  });

  it('keeps a one-year breakeven that follows swaps which it never sees', () => {
    const misses = rowsOf(historyFile('derivatives/swap_proxies_us.csv'))
      .filter((row) => row['inflation-swap:1y'] && readings.has(row.date))
      .map((row) => at(readings.get(row.date), 1).breakevenPct - row['inflation-swap:1y']);
    expect(misses.length).toBeGreaterThan(300);
    expect(rms(misses)).toBeLessThan(0.55);
  });

  it('is healthy on 98% of days', () => {
    expect(
      mean([...readings.values()].map(({ health }) => +(health.status === 'ok'))),
    ).toBeGreaterThan(0.98);
  });
});

describeWithHistory('the joint model', () => {
  it('follows options when it is fed them, and reprices every 0% floor', async () => {
    const readings = await replay(
      PAR_YIELDS,
      OPTIONS,
      '--premiums',
      'forward',
      '--horizons',
      '5,10',
    );
    for (const years of [5, 10]) {
      expect(missOfDensities(readings, years)).toBeLessThan(0.7);
      for (const row of rowsOf(OPTIONS).filter(({ date }) => readings.has(date))) {
        const quoted = +row[`inflation-floor:${years}y:0`];
        expectNear(
          100 * at(readings.get(row.date), years).floorForward,
          quoted,
          Math.max(0.15 * quoted, 2),
        );
      }
    }
  });

  it("fits FedInvest's TIPS out to thirty years, and Treasury's five-year real yield", async () => {
    const prices = historyFile('us/formats/fedinvest_2026-03-24_resaved.csv');
    const bonds = ['--bonds', historyFile('us/tips_bonds.csv')];
    const reading = (await replay(prices, ...bonds, '--date', '2026-03-24', '--par-yields')).get(
      '2026-03-24',
    );
    const isLongTips = ({ cusip }) =>
      reading.bonds.some((bond) => bond.cusip === cusip && bond.maturity >= '2027-03-24');
    const misses = reading.quotedBonds.filter(isLongTips).map(({ distanceBp }) => distanceBp);
    expect(misses).toHaveLength(48);
    expect(rms(misses)).toBeLessThan(8);
    expectNear(at(reading, 5).realParPct, 1.48, 0.08);
  });

  it("forecasts next year's CPI out of sample, with no blend", { timeout: 900_000 }, async () => {
    const { stdout } = await cli([
      ...['backtest', historyFile('us/zero_yields.csv.gz'), '--fill', PAR_YIELDS, ...CPI],
      ...['--from', '2003-01-01', '--to', '2025-08-31', '--model', 'joint/start'],
      ...['--json', '--out', scratchFile('backtest.html', '')],
    ]);
    const own = jsonLines(stdout).find(({ kind }) => kind === 'model');
    expect(own.forecasts).toBe(922);
    expect(own.crpsPct).toBeLessThanOrEqual(0.94);
    expect(own.brier).toBeLessThan(0.06);
    expect(own.coverage).toBeGreaterThanOrEqual(0.82);
  });
});
