import { existsSync, readFileSync } from 'node:fs';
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

const yields = scratchFile('yields.csv', csvOf(simulateAfns(TRUE_CV, 200, 1)));
const cpi = scratchFile('cpi.csv', cpiCsvOf(simulateCpi(1)));
const start = scratchFile('start.json', JSON.stringify(TRUE_CV));

async function calibrate(...flags) {
  const out = join(scratchFolder(), 'my set.json');
  return { out, ...(await cli(['calibrate', yields, '--model', start, '--out', out, ...flags])) };
}

describe('calibrate', () => {
  it('writes a file that records its sample and fit, and that replay takes', async () => {
    const { code, stdout, out } = await calibrate(
      '--from',
      '1990-02-01',
      '--weekly',
      '--cpi',
      cpi,
      '--json',
    );
    const [summary] = jsonLines(stdout);
    const file = JSON.parse(readFileSync(out, 'utf8'));
    expect(code).toBe(0);
    expect(summary).toMatchObject({ converged: true, steps: 195, freeParameters: 22 });
    expect(summary.bic - summary.aic).toBeCloseTo(22 * (Math.log(195) - 2), 6);
    expect(file).toMatchObject({
      version: 1,
      id: 'afns-cv/my-set',
      sample: { from: '1990-02-07', to: '1993-10-27' },
      fit: { logLikelihood: expect.closeTo(summary.logLikelihood, 2), converged: true },
    });
    expect(file.fit.command).toContain(`--out '${out}' --from 1990-02-01`);
    expect(Math.abs(file.parameters.lambda - 0.5146)).toBeLessThan(
      3 * file.fit.standardErrors.lambda,
    );

    const replayed = await cli([
      'replay',
      yields,
      '--model',
      out,
      '--cpi',
      cpi,
      '--from',
      '1993-10-27',
      '--json',
    ]);
    const [{ model, horizons }] = jsonLines(replayed.stdout);
    expect(model).toBe('afns-cv/my-set');
    expect(horizons[0].printedCpi.highPct - horizons[0].printedCpi.lowPct).toBeGreaterThan(1);
  });

  it('says so, everywhere, when it has not converged', async () => {
    const { stdout, stderr, out } = await calibrate('--max-iterations', '1');
    expect(stdout).toMatch(/^lambda +0\.\d+ +0\.\d+$/m);
    expect(stdout).toContain('not converged: stopped at the limit');
    expect(stderr).toContain('warning: not converged');
    expect(stderr).toContain('no forecast of printed CPI');
    expect(JSON.parse(readFileSync(out, 'utf8')).fit.converged).toBe(false);
  });

  it.each([
    [['--shift', '1,3'], '--shift is for the square-root levels of afns-sv'],
    [['--shift', '1'], 'two percentages'],
    [['--from', '1993-01-01', '--to', '1992-01-01'], '--from is after --to'],
    [['--from', '1993-06-01'], 'needs at least 50'],
    [['--out', yields], 'it is one of the files to be read'],
    [['--out', join(yields, 'x.json')], 'its folder does not exist'],
    [['--model', 'swap-heston/fll-us-2015', '--select'], 'matrix KP of an AFNS model'],
    [['--model', 'swap-heston/fll-us-2015'], 'needs inflation swaps'],
  ])('refuses %j', async (flags, message) => {
    const { code, stderr, out } = await calibrate(...flags);
    expect(stderr).toContain(message);
    expect(code).toBe(2);
    expect(existsSync(out)).toBe(false);
  });
});
