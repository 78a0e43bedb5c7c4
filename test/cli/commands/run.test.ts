import { expect, onTestFinished, test } from 'vitest';
import { cli, jsonLines, scratchFile } from '../../support/cli.js';
import { lines } from '../../support/files.js';
import { configFile, startRun } from '../../support/run.js';

const yields = scratchFile(
  'yields.csv',
  lines('date,nominal-zero:5y,real-zero:5y', '2026-03-23,4,1.5', '2026-03-24,4.1,1.7'),
);

test('--model gives the page the figures that replay prints for that model', async () => {
  const models = ['afns-cv/us-2025', 'afns-cv/clr-2009'];
  const run = startRun(['--history', yields, ...models.flatMap((id) => ['--model', id])]);
  onTestFinished(async () => void (await run.stop()));
  await run.ready();
  const { readings } = await run.latest();
  expect(readings.map(({ monitor, model }) => [monitor, model])).toEqual([
    ['us-cv', models[0]],
    ['us-cv-2', models[1]],
  ]);
  const replayed = jsonLines(
    (await cli(['replay', yields, '--model', models[0], '--json'])).stdout,
  );
  expect(readings[0].state).toEqual(replayed.at(-1).state);
});

test.each([
  [['run', '--model', 'afns-cv/us-2025', '--config', configFile({})], /cannot be used with/],
  [['run', 'yields.csv'], /"yields.csv" needs a flag before it, such as --history/],
  [['price', 'yields.csv'], /needs a flag before it, such as --history/],
  [['check', 'desk.yaml'], /needs a flag before it, such as --config/],
])('%j is refused', async (args, message) => {
  const { code, stderr } = await cli(args);
  expect([code, stderr]).toEqual([2, expect.stringMatching(message)]);
});

test('a flag that npm start has swallowed is explained', async () => {
  const { stderr } = await cli(['run', 'desk.yaml'], { env: { npm_lifecycle_event: 'start' } });
  expect(stderr).toContain('put -- before the flags');
});
