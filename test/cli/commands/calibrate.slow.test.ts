import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import {
  cpiCsvOf,
  csvOf,
  simulateAfns,
  simulateCpi,
  TRUE_CV,
} from '../../analysis/calibration/simulated.js';
import { binary, cli, jsonLines, scratchFile, scratchFolder } from '../../support/cli.js';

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
    ['SIGINT', undefined, 'set.json'],
    ['SIGKILL', 'an earlier set', 'set.unfinished.json'],
  ])('leaves its best so far when stopped by %s', async (signal, earlier, kept) => {
    const folder = scratchFolder();
    const out = join(folder, 'set.json');
    if (earlier) writeFileSync(out, earlier);
    const args = ['calibrate', yields, '--model', start, '--out', out, '--select'];
    const child = spawn(process.execPath, [binary, ...args]);
    const closed = once(child, 'close');
    let stderr = '';
    // A redirected search shows its progress as it goes, or this would wait for its end.
    for await (const text of child.stderr.setEncoding('utf8')) {
      if (/ [1-9]\d?% /.test((stderr += text))) child.kill(signal);
    }
    expect((await closed)[1]).toBe(signal);
    expect(stderr).toContain(`the best estimate so far is kept in ${join(folder, kept)}`);
    const { fit } = JSON.parse(readFileSync(join(folder, kept), 'utf8'));
    expect(fit).toMatchObject({ converged: false, outcome: 'interrupted' });
    expect((await cli(['replay', yields, '--model', join(folder, kept)])).code).toBe(0);
    if (!earlier) return;
    expect(readFileSync(out, 'utf8')).toBe(earlier);
    await cli(['calibrate', yields, '--model', join(folder, kept), '--out', out]);
    expect(JSON.parse(readFileSync(out, 'utf8')).fit.converged).toBe(true);
    expect(existsSync(join(folder, kept))).toBe(false);
  });

  it('finds small errors in calm quotes from a start that misses them by points', async () => {
    const model = 'swap-heston/fll-us-2015';
    const quotes = 'test/analysis/calibration/fixtures/calm-derivatives.csv';
    const out = join(scratchFolder(), 'set.json');
    const { stdout } = await cli(['calibrate', quotes, '--model', model, '--out', out, '--json']);
    const [{ converged, uninformed, errors, fitByTenor, poorFit }] = jsonLines(stdout);
    expect([converged, poorFit]).toEqual([true, []]);
    expect(fitByTenor).toHaveLength(13);
    for (const { instrument, kind, rmseBp } of fitByTenor) {
      const [key, tenor] = [kind === 'swap' ? 'swapBp' : 'volatilityBp', instrument.split(':')[1]];
      expect(uninformed).not.toContain(`${key}.${tenor}`);
      expect(rmseBp).toBeLessThan(kind === 'swap' ? 3 : 15);
      expect(Math.abs(errors[key][tenor] - rmseBp)).toBeLessThan(1);
    }
    // Four years is never quoted, and keeps the paper's error.
    expect(errors.swapBp['4y']).toBe(8.08);
  });

  it('warns when no parameters let the model follow the quotes', async () => {
    const wednesday = (week) =>
      new Date(Date.UTC(2019, 0, 2 + 7 * week)).toISOString().slice(0, 10);
    const rows = Array.from({ length: 50 }, (_, week) => {
      const twist = 0.9 + 0.05 * Math.sin(week);
      return `${wednesday(week)},${2 + twist},${2 - twist},${2 + twist},${2 - twist}\n`;
    });
    const head = `date,${[1, 2, 3, 4].map((years) => `inflation-swap:${years}y`).join()}\n`;
    const swaps = scratchFile('swaps.csv', head + rows.join(''));
    const model = 'fisher-garch/begin-us-2015-wilkie';
    const out = join(scratchFolder(), 'set.json');
    const { stderr } = await cli(['calibrate', swaps, '--model', model, '--out', out]);
    expect(stderr).toMatch(/warning: the new set misses inflation swaps by \d+ bp/);
    const { stdout } = await cli(['replay', swaps, '--model', out, '--json']);
    expect(jsonLines(stdout).at(-1).health.reasons).toContainEqual(
      expect.objectContaining({ code: 'poor-fit' }),
    );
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
