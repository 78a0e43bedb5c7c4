// Has a built checkout of commit f074f7f write the samples. They are a record: do not remake them
// with a later build.   npx tsx test/released/make-samples.ts CHECKOUT
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join, resolve } from 'node:path';
import { text } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { gzipSync } from 'node:zlib';
import { kcat, readTopic } from '../support/kcat.js';
import { startPublishers } from '../support/publishers.js';
import { configFile, startReceiver, startRun } from '../support/run.js';
import { temporaryFolder } from '../support/servers/process.js';
import { sharedServices, uniqueName } from '../support/services.js';
import { samplePath } from './samples.js';
import { exportsOf, fieldsOf, flagsOf, metricsIn } from './surface.js';

const root = resolve(process.argv[2]);
process.chdir(root);
const { kafka, influx } = await sharedServices();
const folder = temporaryFolder('samples');
const save = (name, value) =>
  writeFileSync(samplePath(`${name}.json.gz`), gzipSync(JSON.stringify(value)));
const lines = (all) => `${all.join('\n')}\n`;
const released = (args, env = {}) =>
  promisify(execFile)(process.execPath, [`${root}/dist/cli/main.js`, ...args], {
    cwd: folder,
    env: { ...process.env, ...env },
  });

/** The simulated autumn of 2008: each day's first and last whole board of quotes, and its close. */
async function simulatedDays() {
  const { simulatedMarket } = await import(`${root}/dist/adapters/simulator/simulated-market.js`);
  const days = [];
  let boards = [];
  for (const event of simulatedMarket({ seed: 1, markets: ['us'] }).events()) {
    if (event.type === 'snapshot' && event.ticks.length > 50) {
      const ticks = event.ticks.map(({ time, instrument, value }) => ({
        time,
        market: 'us',
        instrument: instrument.id,
        value,
      }));
      boards.push(JSON.stringify(ticks));
    } else if (event.type === 'close') {
      const close = new Date(event.day * 86_400_000).toISOString().slice(0, 10);
      days.push([boards[0], boards.at(-1), JSON.stringify({ market: 'us', close })]);
      if (close === '2008-10-29') break;
      boards = [];
    }
  }
  return days;
}
const days = await simulatedDays();
const ticks = days.slice(-23).flat();
const [before, after] = [ticks.slice(0, -5), ticks.slice(-5)];
save('ticks', { before, after });

const months = Array.from({ length: 68 }, (_, index) => {
  const month = new Date(Date.UTC(2003, index)).toISOString().slice(0, 7);
  return `${month},${(180 * 1.002 ** index + 0.2 * Math.sin(index)).toFixed(3)}`;
});
const us = {};
for (const [name, rows] of Object.entries({
  cpi: ['month,index', ...months],
  bonds: [
    'cusip,maturity,datedDate,coupon,baseCpi',
    '99999AAA1,2013-04-15,2008-04-15,0.00625,203.1',
    '99999AAB9,2013-07-15,2003-07-15,0.01875,181.2',
  ],
  positions: ['cusip,face', '99999AAA1,1000000'],
})) {
  writeFileSync((us[name] = samplePath(`${name}.csv`)), lines(rows));
}

const alerts = [
  { kind: 'defaults' },
  { kind: 'level', name: 'low-breakeven', figure: 'horizons/2y/breakevenPct', below: 0.7 },
];
const monitors = Object.entries({
  'us-heston': 'swap-heston/fll-us-2015',
  'us-wilkie': 'fisher-garch/begin-us-2015-wilkie',
  'us-garch': 'fisher-garch/begin-us-2015',
}).map(([name, model]) => ({ name, market: 'us', model }));
const common = { alerts, download: { use: false } };

const requests = [];
const recorder = createServer(async (request, response) => {
  const { method, url } = request;
  const body = await text(request);
  const headers = { 'content-type': request.headers['content-type'] ?? 'text/plain' };
  const answer = await fetch(influx.url + url, { method, headers, body: body || undefined });
  if (answer.ok) requests.push({ method, url, body });
  response.writeHead(answer.status).end(await answer.text());
});
await once(recorder.listen(0, '127.0.0.1'), 'listening');

const stillFiring = (sent) =>
  [...new Map(sent.map((alert) => [alert.id, alert])).values()].filter(
    ({ state }) => state === 'firing',
  );
let metrics;

/** Runs until every monitor has read up to the last of these ticks, and gives what it showed. */
async function runThrough(sections, given, send = async () => {}) {
  const run = startRun(['--config', configFile({ markets: { us }, ...sections }), '--json']);
  await run.ready();
  await send();
  const last = JSON.parse(given.at(-1));
  await run.until('the last tick', async () => {
    const { readings } = await run.latest();
    const reached = ({ final, step, time }) =>
      last.close ? final && step === last.close : Date.parse(time) >= last[0].time;
    return readings.length > 0 && readings.every(reached);
  });
  await new Promise((done) => setTimeout(done, 6_000));
  const latest = await run.latest();
  metrics ??= metricsIn(await (await run.get('/metrics')).text());
  if ((await run.stop()) !== 0) throw new Error(run.output.stderr);
  return { latest, stdout: run.output.stdout };
}

async function onKafka(desk, config) {
  const name = uniqueName('released');
  const roles = ['ticks', 'readings', 'alerts', 'rejected', 'checkpoints'];
  const topics = Object.fromEntries(roles.map((role) => [role, `${name}.${role}`]));
  const read = async (role) =>
    (await readTopic(kafka.brokers, topics[role])).map(({ payload }) => JSON.parse(payload));
  const feed = (given) => () =>
    kcat(kafka.brokers, ['-P', '-t', topics.ticks, '-k', 'us'], lines(given));
  const sections = { ...config, kafka: { brokers: kafka.brokers, group: name, topics } };
  const url = `http://127.0.0.1:${recorder.address().port}`;
  const stored =
    desk === 'defaults' ? { influx: { url, database: name, tickRetention: '36500d' } } : {};

  const { latest } = await runThrough({ ...sections, ...stored }, before, feed(before));
  if (stored.influx)
    save('influx', JSON.parse(JSON.stringify(requests).replaceAll(name, 'DB_NAME')));
  const records = (await readTopic(kafka.brokers, topics.checkpoints)).map(({ key, payload }) => ({
    key: key.replace(`${name}/${topics.ticks}`, 'GROUP/TICKS'),
    value: payload,
  }));
  const [readings, sent] = [await read('readings'), await read('alerts')];
  await runThrough(sections, after, feed(after));
  const next = {
    readings: (await read('readings')).slice(readings.length),
    alerts: (await read('alerts')).slice(sent.length),
  };
  save(`topic-${desk}`, { config, records, latest, firing: stillFiring(sent), next });
}

async function inFile(desk, config) {
  const [file, history] = [join(folder, desk), join(folder, 'ticks.jsonl')];
  const receiver = await startReceiver();
  const webhooks = [{ name: 'pager', url: receiver.url }];
  const runOn = (given) => {
    writeFileSync(history, lines(given));
    return runThrough(
      { ...config, webhooks, markets: { us: { ...us, history } }, checkpoints: { file } },
      given,
    );
  };
  // Only days that are newer than a checkpoint raise alerts.
  await runOn(before.slice(0, 4));
  const { latest } = await runOn(before);
  const [saved, sent] = [readFileSync(file, 'utf8'), receiver.alerts.splice(0)];
  const { stdout } = await runOn(ticks);
  const printed = stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  const next = { readings: printed.filter((one) => one.horizons), alerts: receiver.alerts };
  save(`file-${desk}`, { config, text: saved, latest, firing: stillFiring(sent), next });
  receiver.close();
}

for (const [desk, config] of Object.entries({
  defaults: common,
  papers: { ...common, monitors },
})) {
  await onKafka(desk, config);
  await inFile(desk, config);
}
recorder.close();

const publishers = await startPublishers();
await released(['download', '--since', '2024', '--mirror', publishers.url], {
  XDG_CACHE_HOME: samplePath('cache'),
});
publishers.close();

writeFileSync(join(folder, 'ticks.jsonl'), lines(days.flat()));
const fit = ['--model', 'afns-cv/clr-2010', '--max-iterations', '1', '--out', 'calibrated.json'];
await released(['calibrate', 'ticks.jsonl', ...fit]).catch(({ stderr }) => console.error(stderr));
cpSync(join(folder, 'calibrated.json'), samplePath('calibrated.json'));
cpSync('streams', samplePath('streams'), {
  recursive: true,
  filter: (path) => !path.includes('schemas'),
});

const flags = {};
for (const command of ['', ...readdirSync('src/cli/commands').map((file) => file.slice(0, -3))]) {
  flags[command] = await flagsOf(root, command);
}
const surface = { flags, exports: exportsOf(root), metrics, fields: fieldsOf(root) };
writeFileSync(samplePath('surface.json'), `${JSON.stringify(surface, null, 1)}\n`);
