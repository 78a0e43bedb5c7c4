// The files that users keep from commit f074f7f still open, whole.
import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { loadConfig } from '../../src/service/config/load-config.js';
import { downloadedFiles } from '../../src/sources/download/cache.js';
import { loadParameterSet } from '../../src/sources/parameter-files.js';
import { loadScenario } from '../../src/sources/simulator/scenario.js';
import { cli, jsonLines } from '../support/cli.js';
import { samplePath } from './samples.js';

const text = (name) => readFileSync(samplePath(name), 'utf8');
const filesLike = (pattern) =>
  readdirSync(samplePath(), { recursive: true, encoding: 'utf8' }).filter((name) =>
    pattern.test(name),
  );

const environment = {
  KAFKA_BROKER: 'localhost:9092',
  KAFKA_USERNAME: 'desk',
  KAFKA_PASSWORD: 'kafka-password',
  INFLUX_URL: 'http://localhost:8086',
  INFLUX_USERNAME: 'desk',
  INFLUX_PASSWORD: 'influx-password',
  SLACK_WEBHOOK_URL: 'http://localhost/hook',
  MONITOR_TOKEN: 'a-token-of-sixteen',
};

test.for(filesLike(/\.yaml$/))('%s keeps its settings', (name) => {
  const filled = text(name).replace(/\$\{(\w+)[^}]*\}/g, (_, key) => environment[key] ?? '.');
  // Paths and rules are resolved as they load, and so are not compared.
  const kept = ([key]) => !['markets', 'alerts', 'checkpoints'].includes(key);
  const settings = Object.fromEntries(Object.entries(parse(filled)).filter(kept));
  expect(loadConfig(samplePath(name), environment)).toMatchObject(settings);
});

test.for(filesLike(/parameters.*\.json$|^calibrated/))('%s keeps its parameters', (name) => {
  const { id, family, parameters } = JSON.parse(text(name));
  expect(parameters).toBeDefined();
  expect(loadParameterSet(samplePath(name))).toMatchObject({ id, family, parameters });
});

test('the scenario keeps its knots', () => {
  const name = 'streams/scenarios/crisis-2008.json';
  const states = ({ knots }) => knots.map(({ state }) => state);
  expect(states(loadScenario(samplePath(name)))).toEqual(states(JSON.parse(text(name))));
});

test('the download cache is found, and replayed with its bonds', async () => {
  expect(downloadedFiles(samplePath('cache/deflation-monitor/history-v1'))).toHaveLength(4);
  const env = { XDG_CACHE_HOME: samplePath('cache') };
  const { stdout } = await cli(['replay', '--model', 'afns-cv/us-2025', '--json'], { env });
  const last = jsonLines(stdout).at(-1);
  expect(last).toMatchObject({ step: '2026-03-11', final: true });
  expect(last.bonds.length).toBeGreaterThan(40);
});
