import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test } from 'vitest';
import { cli, jsonLines, scratchFile, scratchFolder } from '../support/cli.js';
import { treasuryFeed } from '../support/files.js';
import { startPublishers } from '../support/publishers.js';
import { configFile, startReceiver, startRun } from '../support/run.js';
import { startInflux } from '../support/services.js';
import { madeUpDays, takeDays } from '../support/ticks.js';

const MONITOR = { name: 'cv', market: 'us', model: 'afns-cv/clr-2010', horizons: [1] };

const cleanUps = [];
afterEach(async () => void (await Promise.all(cleanUps.splice(0).map((cleanUp) => cleanUp()))));

function start(args, env?) {
  const run = startRun(args, env);
  cleanUps.push(() => run.stop('SIGKILL'));
  return run;
}

/** With no close record after the last day. The weeks from 16 January 1990 have no holiday. */
const firstDay = Date.UTC(1990, 0, 16) / 86_400_000;
const historyOf = (days) => takeDays(madeUpDays({ firstDay }), days).slice(0, -1).join('\n');

test('with nothing given, it shows a simulated market in the terminal and on the stream', async () => {
  const run = start([]);
  const heard = await run.listen();
  await run.until('readings', () => heard.readings.length > 20);
  await run.until('a row', () => /us-cv +1y +[\d.]+% .*\(simulated\)/.test(run.output.stdout));
  expect(heard.readings.every(({ simulated }) => simulated)).toBe(true);
  expect((await run.get('/healthz')).status).toBe(200);
  expect(await run.metric('ready')).toBe(1);
  expect(await run.metric('websocket_clients')).toBe(1);
  expect(await run.stop('SIGINT')).toBe(0);
});

test('--simulate sets Kafka aside, --json prints every reading, and each start has its own epoch', async () => {
  const config = configFile({ monitors: [MONITOR], kafka: { brokers: ['127.0.0.1:9092'] } });
  const epochs = [];
  for (let starts = 0; starts < 2; starts++) {
    const run = start(['--config', config, '--simulate', '--json']);
    await run.until('readings', () => run.output.stdout.split('\n').length > 10);
    expect(await run.stop()).toBe(0);
    const readings = jsonLines(run.output.stdout);
    expect(readings.map(({ sequence }) => sequence)).toEqual(readings.map((_, index) => index + 1));
    epochs.push(readings[0].epoch);
  }
  expect(epochs[0]).not.toBe(epochs[1]);
});

test('history fills the page and InfluxDB, leaves its last step open, and pages nobody', async () => {
  const [influx, receiver] = [await startInflux(), await startReceiver()];
  cleanUps.push(influx.close, receiver.close);
  await influx.kill();
  const history = scratchFile('history.jsonl', historyOf(15));
  const config = configFile({
    monitors: [MONITOR],
    influx: { url: influx.url },
    webhooks: [{ name: 'desk', url: receiver.url }],
  });
  const run = start(['--config', config, '--history', history]);
  await run.ready();
  const replay = await cli(['replay', history, '--model', MONITOR.model, '--horizons=1', '--json']);
  const finals = jsonLines(replay.stdout);
  const { readings, alerts } = await run.latest();
  expect(readings).toMatchObject([{ final: false, step: '1990-02-05', state: finals[14].state }]);
  expect(alerts.map(({ rule }) => rule)).toContain('deflation-scare');

  await influx.restart();
  await run.logged(/history is stored in InfluxDB/);
  const rows = await influx.query('SELECT deflation FROM history.horizon', 'deflation');
  expect(rows.map(({ deflation }) => deflation)).toEqual(
    finals.slice(0, 14).map(({ horizons }) => horizons[0].deflation),
  );
  const reports = () => influx.query('SELECT memoryBytes FROM ticks.operations', 'deflation');
  await run.until('an operations report', async () => (await reports()).length > 0);
  expect(await run.stop()).toBe(0);
  expect(receiver.alerts).toEqual([]);
});

test('with a checkpoint file, days missed while stopped are news; a damaged one is reported', async () => {
  const receiver = await startReceiver();
  cleanUps.push(receiver.close);
  const history = scratchFile('history.jsonl', historyOf(3));
  const file = join(scratchFolder(), 'state', 'checkpoints');
  const config = configFile({
    markets: { us: { history } },
    monitors: [MONITOR],
    webhooks: [{ name: 'desk', url: receiver.url }],
    checkpoints: { file, intervalSeconds: 0.1 },
  });
  const first = start(['--config', config]);
  await first.until('a checkpoint', () => existsSync(file));
  await first.stop('SIGKILL');

  writeFileSync(history, historyOf(15));
  const second = start(['--config', config, '--json']);
  await second.ready();
  expect(await second.stop()).toBe(0);
  const [restored, ...printed] = jsonLines(second.output.stdout);
  expect(restored.step).toBe('1990-01-18');
  expect(printed.filter(({ final }) => final)).toHaveLength(12);
  expect(printed.map(({ sequence }) => sequence)).toEqual(printed.map((_, index) => index + 1));
  expect(receiver.alerts.map(({ rule }) => rule)).toContain('deflation-scare');

  const told = receiver.alerts.length;
  writeFileSync(file, readFileSync(file, 'utf8').slice(0, -100));
  const third = start(['--config', config]);
  await third.logged(/damaged.*not using the checkpoint; rebuilding from history/);
  await third.ready();
  expect((await third.latest()).readings[0].state).toEqual(printed.at(-1).state);
  expect(await third.stop()).toBe(0);
  expect(receiver.alerts).toHaveLength(told);
});

test('polling downloads history, then each new day, even when it comes in halves', async () => {
  const publishers = await startPublishers();
  cleanUps.push(publishers.close);
  const thisYear = new Date().getUTCFullYear();
  const usual = publishers.content.curve;
  const published = { nominal: ['01-01'], real: ['01-01'] };
  publishers.content.curve = (isReal, year) => {
    if (year !== thisYear) return usual(isReal, year);
    const fields = isReal ? { TC_5YEAR: 1.5, TC_10YEAR: 1.9 } : { BC_1YEAR: 3.5, BC_10YEAR: 4.2 };
    const days = published[isReal ? 'real' : 'nominal'];
    return treasuryFeed(days.map((day) => [`${year}-${day}`, fields]));
  };
  const env = { XDG_CACHE_HOME: scratchFolder() };
  const download = { pollMinutes: 0.01, mirror: publishers.url };
  const run = start(['--config', configFile({ monitors: [MONITOR], download })], env);
  await run.logged(/warming up on downloaded history/);
  await run.ready();

  const shows = (kinds) => async () => {
    const [{ time, fit }] = (await run.latest()).readings;
    return time.startsWith(`${thisYear}-01-08`) && fit.map(({ kind }) => kind).join() === kinds;
  };
  published.nominal.push('01-08');
  await run.until('the nominal half', shows('nominal'));
  published.real.push('01-08');
  await run.until('the real half', shows('nominal,real'));
  expect(await run.metric('rejections_total{code="late"}')).toBeUndefined();
  expect(await run.stop()).toBe(0);

  const plain = start([], env);
  await plain.logged(/warming up on downloaded history/);
  const named = start(['--history', scratchFile('history.jsonl', historyOf(2))], env);
  await named.ready();
  expect((await named.latest()).readings[0].step).toBe('1990-01-17');
});

test.each([
  [{ monitors: [{ ...MONITOR, model: 'afns-cv/none' }] }, /monitors\[0\]\.model: .*afns-cv\/none/],
  [{ markets: { us: { history: 'absent.csv' } } }, /absent\.csv/],
  [{ markets: { us: { cpi: 'cpi.csv' } } }, /bonds and CPI need ticks/],
  [{ http: { host: '0.0.0.0' } }, /http\.host: .*token/],
  [{ alerts: [{ kind: 'health', name: 'sick', monitors: ['nobody'] }] }, /no monitor nobody/],
])('a bad configuration stops the start: %j', async (sections, message) => {
  const { code, stderr } = await cli(['run', '--config', configFile(sections)]);
  expect([code, stderr]).toEqual([2, expect.stringMatching(message)]);
});
