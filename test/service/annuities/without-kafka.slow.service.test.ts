import { WebSocket } from 'ws';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { cli, jsonLines } from '../../support/cli.js';
import { runExample } from '../../support/examples.js';
import { configFile, startRun } from '../../support/run.js';
import { expectValid } from '../../support/schemas.js';

const BOOK = { name: 'pensions', monitor: 'us-garch', paths: 1_000 };

describe('the simulated market with an annuity book', () => {
  let run;
  beforeAll(async () => {
    const alerts = [
      { name: 'any', kind: 'level', figure: 'horizons/10y/floorForward', above: 1e-9 },
    ];
    run = startRun(['--config', configFile({ simulator: {}, annuities: [BOOK], alerts })]);
    await run.ready();
  });
  afterAll(() => run?.stop());

  it("keeps each close's figures for /api/latest, marked as simulated", async () => {
    const newest = async () => (await run.latest()).annuities[0];
    const first = await run.until('a close', newest);
    expect(first).toMatchObject({ ...BOOK, simulated: true });
    await run.until('another', async () => (await newest()).step > first.step);
    await run.logged(/annuity book pensions on 2008-\d\d-\d\d: value at risk \d{8}/);
  });

  it('serves only what the schemas describe, for every model', async () => {
    const messages = [];
    const socket = new WebSocket(`${(await run.url()).replace('http', 'ws')}/stream`);
    socket.on('message', (message) => messages.push(JSON.parse(String(message))));
    const isAlert = ({ type }) => type === 'alert';
    await run.until('messages', () => messages.length > 100 && messages.some(isAlert));
    socket.terminate();
    expect(new Set(messages.map(({ data }) => data.monitor)).size).toBeGreaterThanOrEqual(5);
    expectValid('stream', ...messages);
    expectValid('latest', await run.latest());
    expectValid('history', await (await run.get('/api/history')).json());
  });

  it('gives its latest state to price and to annuity', async () => {
    const url = ['--url', await run.url()];
    const shocked = await cli(['price', ...url, '--monitor', 'us-heston', '--shock-breakeven=-50']);
    expect(shocked.stdout).toMatch(/^SIMULATED MARKET/);
    expect(shocked.stdout).toMatch(/^SIM052013 2013-04-15 floor +[\d.]+ +[\d.]+ +\+[\d.]+$/m);
    expect(shocked.stderr).not.toContain('cannot be shocked');
    const [figures] = jsonLines((await cli(['annuity', ...url, '--paths=500', '--json'])).stdout);
    expect(figures).toMatchObject({ monitor: 'us-garch', simulated: true });
  });

  it('feeds the documented WebSocket consumer', async () => {
    const stream = `${(await run.url()).replace('http', 'ws')}/stream`;
    const lines = await runExample('websocket-consumer.mjs', [stream], (text) =>
      /^firing/m.test(text),
    );
    expect(lines).toContainEqual(expect.stringMatching(/^20\S+Z us-sv -?\d+/));
  });
});

it.each([
  [[{ ...BOOK, monitor: 'nobody' }], /annuities\[0\]\.monitor: expected us-joint or us-cv or/],
  [[{ ...BOOK, monitor: 'us-cv' }], /annuities\[0\]\.monitor: .* fisher-garch model/],
  [[BOOK, BOOK], /annuities\[1\]\.name: pensions is used twice/],
  [[{ ...BOOK, confidence: 0.999 }], /annuities\[0\]\.paths: .* at least 10000/],
  [[{ ...BOOK, life: 5 }], /annuities\[0\]: .*"life"/],
])('refuses the books %j', async (annuities, message) => {
  const config = configFile({ simulator: {}, annuities, http: { port: 0 } });
  for (const command of ['run', 'check']) {
    const stderr = expect.stringMatching(message);
    expect(await cli([command, '--config', config])).toMatchObject({ code: 2, stderr });
  }
});
