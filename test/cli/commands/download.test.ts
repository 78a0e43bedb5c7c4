import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { cli, jsonLines, scratchFile, scratchFolder } from '../../support/cli.js';
import { startPublishers } from '../../support/publishers.js';

const publishers = await startPublishers();
afterAll(() => publishers.close());

const year = new Date().getUTCFullYear();
const download = ['download', '--mirror', publishers.url, '--since', String(year - 1)];

test('replay with no files uses what was downloaded, and files given by name alone', async () => {
  const env = { XDG_CACHE_HOME: scratchFolder() };
  const { code, stdout, stderr } = await cli(download, { env });
  expect([code, stderr]).toEqual([0, expect.stringContaining('100%')]);
  expect(stdout).toContain(join(env.XDG_CACHE_HOME, 'deflation-monitor/history-v1/real-par.csv'));

  const last = jsonLines((await cli(['replay', '--json'], { env })).stdout).at(-1);
  expect(last.model).toBe('afns-cv/us-2025');
  expect(last.fit.map(({ kind }) => kind)).toEqual(['nominal', 'real']);
  expect(last.step >= `${year}-03-11` && last.bonds.length > 0).toBe(true);

  const own = scratchFile('own.csv', 'date,real-zero:5y\n2008-11-21,3\n');
  const alone = jsonLines((await cli(['replay', own, '--json'], { env })).stdout);
  expect(alone.map(({ step, bonds = [] }) => [step, bonds])).toEqual([['2008-11-21', []]]);
});

test('a failure is named and exits with 1, and the rest is listed', async () => {
  publishers.meddle = (name, response) => name.startsWith('tips') && response.writeHead(404).end();
  const { code, stdout, stderr } = await cli([...download, '--json'], {
    env: { XDG_CACHE_HOME: scratchFolder() },
  });
  expect([code, jsonLines(stdout).length]).toEqual([1, 3]);
  expect(stderr).toMatch(/TIPS terms: .* answered HTTP 404/);
});
