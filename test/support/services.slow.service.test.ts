import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { scratchFolder } from './cli.js';
import { cached } from './servers/cache.js';
import { findProgram, startInflux, startKafka, waitFor } from './services.js';

afterEach(() => vi.unstubAllEnvs());

const isDown = (url) =>
  fetch(`${url}/ping`).then(
    () => false,
    () => true,
  );

test('InfluxDB keeps its data when it is killed and restarted', async () => {
  const influx = await startInflux();
  try {
    await influx.query('CREATE DATABASE kept');
    await fetch(`${influx.url}/write?db=kept&precision=ms`, { method: 'POST', body: 'm v=2 1000' });
    await influx.kill();
    expect(await isDown(influx.url)).toBe(true);
    await influx.restart();
    expect(await influx.query('SELECT v FROM m', 'kept')).toEqual([{ time: 1000, v: 2 }]);
  } finally {
    await influx.close();
  }
});

test('a server does not outlive the process that started it', async () => {
  const script = `const { startInflux } = await import('./test/support/influx.ts');
    console.log((await startInflux()).url);
    setInterval(() => {}, 1000);`;
  const owner = spawn(process.execPath, ['--import', 'tsx', '--input-type=module', '-e', script]);
  const url = String((await once(owner.stdout, 'data'))[0]).trim();
  expect(await isDown(url)).toBe(false);
  owner.kill('SIGKILL');
  expect(await waitFor('the orphan to end', () => isDown(url))).toBe(true);
});

test('what cannot be found or fetched is named', async () => {
  vi.stubEnv('PATH', scratchFolder());
  vi.stubEnv('DEFLATION_MONITOR_SERVICES', 'local');
  await expect(startKafka()).rejects.toThrow('install Java 17 or later and Maven');
  await expect(findProgram('kcat')).rejects.toThrow('Install kcat');
});

test('fetches that race or fail leave one whole copy in the cache', async () => {
  vi.stubEnv('XDG_CACHE_HOME', scratchFolder());
  const fill = async (folder) => writeFileSync(join(folder, 'file'), 'whole');
  await expect(cached('thing', () => Promise.reject(new Error('cut off')))).rejects.toThrow('cut');
  const [first, second] = await Promise.all([cached('thing', fill), cached('thing', fill)]);
  expect(second).toBe(first);
  expect(readFileSync(join(first, 'file'), 'utf8')).toBe('whole');
  expect(readdirSync(dirname(first))).toEqual(['thing']);
});
