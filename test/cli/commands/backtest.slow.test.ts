import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import {
  cpiCsvOf,
  csvOf,
  simulateAfns,
  simulateCpi,
  TRUE_CV,
} from '../../analysis/calibration/simulated.js';
import { cli, jsonLines, scratchFile, scratchFolder } from '../../support/cli.js';

const yields = scratchFile('yields.csv', csvOf(simulateAfns(TRUE_CV, 52 * 6, 1)));
const cpi = ['--cpi', scratchFile('cpi.csv', cpiCsvOf(simulateCpi(1)))];
const start = scratchFile('start.json', JSON.stringify(TRUE_CV));
const outside = scratchFile(
  'outside.csv',
  'date,area,<b>risk</b>,pct\n1995-02-01,US,0.1,10\n1995-03-01,US,0.2,20\n1995-02-01,EA,0.3,30\n',
);
const quarters = Array.from(
  { length: 48 },
  (_, i) => `${1984 + (i >> 2)}Q${1 + (i % 4)},2.5,2.6\n`,
);
const survey = scratchFile('survey.csv', `survey,median,mean\n${quarters.join('')}`);

async function backtest(...flags) {
  const out = join(scratchFolder(), 'report.html');
  return { out, ...(await cli(['backtest', yields, '--model', start, '--out', out, ...flags])) };
}

describe('backtest', () => {
  it("prints the scores, and writes a report that stands alone and keeps a user's text as text", async () => {
    const { code, stdout, stderr, out } = await backtest(
      ...cpi,
      '--overlay',
      `${outside}#<b>risk</b>,area=US`,
    );
    const report = readFileSync(out, 'utf8');
    const [, rmse] = /^afns-cv: printed CPI +51 +([\d.]+) /m.exec(stdout);
    expect(code).toBe(0);
    expect(stderr).toContain(`fitted to data up to ${TRUE_CV.sample.to}, so starting from it`);
    expect(report).toMatch(new RegExp(`printed CPI</td><td>51</td><td[^>]*>${rmse}<`));
    expect(report).toContain('&#60;b&#62;risk&#60;/b&#62; US');
    expect(report).not.toMatch(/<b>|<script|src=|href=|url\(|NaN|undefined/);
  });

  it('prints a line of JSON for each forecast', async () => {
    const { stdout } = await backtest(...cpi, '--survey', `${survey}#mean`, '--json');
    const lines = jsonLines(stdout);
    expect(lines.filter(({ kind }) => kind !== 'variant').map(({ name }) => name)).toEqual([
      'model alone',
      'printed CPI',
      "last year's inflation again",
      'the mean of 20 years',
      'survey: mean',
    ]);
    for (const line of lines)
      expect(line).toMatchObject({ from: '1995-01-04', to: '1995-12-20', forecasts: 51 });
  });

  it.each([
    [[], 'give monthly CPI that covers the quotes with --cpi'],
    [[...cpi, '--first-year', '2001'], 'forecasts would start in 2001'],
    [[...cpi, '--first-year', '1992'], 'forecasts for 1992 need 3 years of quotes'],
    [
      ['--survey', scratchFile('decimals.csv', 'survey,mean\n1994Q1,0.025\n1994Q2,0.027\n')],
      'looks like decimals',
    ],
    [['--survey', survey], 'choose from median, mean'],
    [
      ['--overlay', `${outside}#pct,area=US`],
      'pct US is 10 on 1995-02-01; an overlay is a probability',
    ],
    [['--overlay', `${outside}#nothing,area=US`], 'no column of numbers is named "nothing"'],
  ])('refuses case %#', async (flags, message) => {
    const { code, stderr } = await backtest(...flags);
    expect(stderr).toContain(message);
    expect(code).toBe(2);
  });
});
