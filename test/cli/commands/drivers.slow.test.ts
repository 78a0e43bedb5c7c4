import { beforeAll, describe, expect, it } from 'vitest';
import { csvOf, simulateAfns, TRUE_SV } from '../../analysis/calibration/simulated.js';
import { cli, jsonLines, scratchFile } from '../../support/cli.js';

const yields = scratchFile('yields.csv', csvOf(simulateAfns(TRUE_SV, 52 * 5, 1)));
const model = ['--model', scratchFile('model.json', JSON.stringify(TRUE_SV)), '--horizons', '2'];
const drivers = (...flags) => cli(['drivers', yields, ...model, ...flags]);

describe('drivers', () => {
  let series;

  // Series made so that each month's change in the probability is 2·Δa − 0.5·(% change of b) + 3·c.
  beforeAll(async () => {
    const readings = jsonLines((await cli(['replay', yields, ...model, '--json'])).stdout);
    const monthEnds = new Map(
      readings.map(({ step, horizons }) => [step.slice(0, 7), 100 * horizons[0].deflationPriced]),
    );
    let [a, b, before] = [0, 100, 0];
    const rows = [...monthEnds].map(([month, points], i) => {
      const [growth, c] = [Math.sin(i), Math.cos(i * i)];
      a += (points - before + 0.5 * growth - 3 * c) / 2;
      b *= 1 + growth / 100;
      before = points;
      return `${month},${a},${b},${c},1\n`;
    });
    series = scratchFile('series.csv', `month,a,b,c,flat\n${rows.join('')}`);
  });

  it('finds the coefficients that the series were made with', async () => {
    const flags = ['--series', `${series}#a`, '--growth', `${series}#b`, '--level', `${series}#c`];
    const [regression] = jsonLines((await drivers(...flags, '--priced', '--json')).stdout);
    expect(regression).toMatchObject({
      years: 2,
      observations: 59,
      lags: 3,
      adjustedR2: expect.closeTo(1, 8),
    });
    expect(regression.terms.map(({ name, coefficient }) => [name, coefficient])).toEqual([
      ['constant', expect.closeTo(0, 5)],
      ['a', expect.closeTo(2, 5)],
      ['b', expect.closeTo(-0.5, 5)],
      ['c', expect.closeTo(3, 5)],
    ]);
  });

  it('prints a table for the dates asked', async () => {
    const { stdout } = await drivers(
      '--series',
      `${series}#a,b`,
      '--priced',
      '--from',
      '1992-01-01',
    );
    expect(stdout).toMatch(/^a +[\d.]+ \([\d.]+\)\*\*$/m);
    expect(stdout).toMatch(/^months +36$/m);
  });

  it.each([
    ['by name', (quarter) => `Q${quarter + 1}`],
    ['by their first days', (quarter) => ['-01-01', '-04-01', '-07-01', '-10-01'][quarter]],
  ])('goes by quarters for a series that gives them %s', async (_, spelt) => {
    const rows = Array.from(
      { length: 20 },
      (_, i) => `${1990 + (i >> 2)}${spelt(i % 4)},${Math.sin(i)}\n`,
    );
    const flags = ['--series', scratchFile('gdp.csv', `date,gdp\n${rows.join('')}`), '--json'];
    const { stdout } = await drivers(...flags);
    expect(jsonLines(stdout)).toMatchObject([{ period: 'quarter', observations: 19 }]);
    // One month's change must not stand for its quarter's.
    const { stderr } = await drivers(...flags, '--level', `${series}#c`);
    expect(stderr).toContain("c gives each month's change");
  });

  it.each([
    [() => [], 'give at least one of'],
    [() => ['--series', series], 'one is constant or a combination of the others'],
    [() => ['--growth', `${series}#c`], 'so it has no percentage change'],
    [() => ['--series', `${series}#a`, '--from', '1994-09-01'], 'only 4 months'],
  ])('refuses case %#', async (flags, message) => {
    const { code, stderr } = await drivers(...flags());
    expect(stderr).toContain(message);
    expect(code).toBe(2);
  });
});
