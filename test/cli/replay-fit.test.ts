import { expect, it } from 'vitest';
import { cli, jsonLines, scratchFile } from '../support/cli.js';
import { expectNear } from '../support/near.js';

const MODEL = ['--model', 'swap-heston/fll-us-2015'];

it("replay --fit gives each instrument's mean error and RMSE over the steps chosen", async () => {
  // The two exact swaps fix the state, so the ten-year quote's moves are all error.
  const swaps = scratchFile(
    'swaps.csv',
    `date,inflation-swap:10y,inflation-swap:2y,inflation-swap:30y
2013-03-04,2.9,1.65,2.7
2013-03-05,2.55,1.65,2.7
2013-03-06,2.35,1.65,2.7
`,
  );
  const replay = (...flags) => cli(['replay', swaps, ...MODEL, '--from', '2013-03-05', ...flags]);
  const [readings, fit, csv] = await Promise.all([
    replay('--json'),
    replay('--fit', '--json'),
    replay('--fit', '--csv'),
  ]);
  const { breakevenPct } = jsonLines(readings.stdout)[0].horizons.find(({ years }) => years === 10);
  const [high, low] = [2.55, 2.35].map((pct) => 1e4 * Math.log((100 + pct) / (100 + breakevenPct)));

  const rows = jsonLines(fit.stdout);
  expect(rows.map(({ instrument, steps }) => `${instrument} ${steps}`)).toEqual(
    [2, 10, 30].map((years) => `inflation-swap:${years}y 2`),
  );
  expectNear(rows[1].meanErrorBp, (high + low) / 2, 0.01);
  expectNear(rows[1].rmseBp, Math.hypot(high, low) / Math.SQRT2, 0.01);
  expect(csv.stdout.split('\n').slice(0, 3)).toEqual([
    'instrument,kind,steps,meanErrorBp,rmseBp',
    ...rows.slice(0, 2).map((row) => Object.values(row).join()),
  ]);
});

it("replay --csv has the market's own figures, for a model that reads options", async () => {
  const surface = 'test/models/fixtures/average-surface.csv';
  const { stdout } = await cli(['replay', surface, ...MODEL, '--csv']);
  const [head, row] = stdout.split('\n').map((line) => line.split(','));
  expectNear(Number(row[head.indexOf('horizons/5y/marketVolatilityPct')]), 1.548, 0.002);
});
