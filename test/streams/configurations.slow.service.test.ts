// Runs each shipped configuration with all its parts on. Only addresses and names are changed.
import { spawn } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { parse, stringify } from 'yaml';
import { formatDay, isWeekend, MS_PER_DAY } from '../../src/market/dates.js';
import { cli, scratchFile, scratchFolder } from '../support/cli.js';
import { startPublishers } from '../support/publishers.js';
import { startReceiver, startRun } from '../support/run.js';
import { sharedServices, uniqueName } from '../support/services.js';
import { madeUpDays, takeDays } from '../support/ticks.js';
import { createTopics } from '../support/topics.js';

const { kafka, influx } = await sharedServices();

/** A copy of a shipped file that points at this machine's servers. */
async function localCopy(file, adjust = () => undefined) {
  const [name, folder] = [uniqueName('shipped'), scratchFolder()];
  const config = parse(readFileSync(join('streams', file), 'utf8'));
  const topics = config.kafka && (await createTopics(kafka.brokers, name));
  if (topics) {
    Object.assign(config.kafka, { group: name, topics: topics.names });
    onTestFinished(topics.close);
  }
  if (config.influx) Object.assign(config.influx, { url: influx.url, database: name });
  if (config.http) config.http.host = '127.0.0.1';
  adjust(config);
  const path = join(folder, file);
  writeFileSync(path, stringify(config));
  return {
    path,
    folder,
    topics,
    stored: (what) => influx.query(`SELECT ${what}`, name),
    start(env = {}) {
      const run = startRun(['--config', path], env);
      onTestFinished(() => run.stop('SIGKILL'));
      return run;
    },
  };
}

const monitorsIn = (readings) => new Set(readings.map(({ monitor }) => monitor));

function lastWeekday() {
  let day = Math.floor(Date.now() / MS_PER_DAY) - 2;
  while (isWeekend(day)) day--;
  return day;
}

const RUNS = {
  async 'simulator.yaml'(file) {
    const run = (await localCopy(file)).start();
    const heard = await run.listen();
    const final = await run.until('a close', () =>
      heard.readings.find(({ final, monitor }) => final && monitor === 'us-sv'),
    );
    expect(final.simulated).toBe(true);
    expect(final.horizons[0].quantiles).toHaveLength(3);
    expect(await run.stop()).toBe(0);
  },

  async 'daily.yaml'(file) {
    const publishers = await startPublishers();
    onTestFinished(publishers.close);
    const copy = await localCopy(file, ({ download }) => (download.mirror = publishers.url));
    const env = { STATE_FOLDER: copy.folder, XDG_CACHE_HOME: scratchFolder() };
    const first = copy.start(env);
    await first.ready();
    const { readings } = await first.latest();
    expect(readings[0].bonds.length).toBeGreaterThan(0);
    expect(await first.stop()).toBe(0);
    expect(existsSync(join(copy.folder, 'daily.checkpoints'))).toBe(true);

    const second = copy.start(env);
    await second.logged(/resuming from the checkpoint/);
    await second.ready();
    expect((await second.latest()).readings).toEqual(readings);
    expect(await second.stop()).toBe(0);
  },

  async 'kafka.yaml'(file) {
    const copy = await localCopy(file, (config) => (config.kafka.brokers = kafka.brokers));
    const run = copy.start();
    const lines = takeDays(madeUpDays(), 2);
    const ticks = scratchFile('ticks.jsonl', lines.join('\n'));
    const { close } = JSON.parse(lines.at(-1));
    expect(await cli(['check', '--config', copy.path])).toMatchObject({ code: 0 });
    expect(await cli(['publish', ticks, '--config', copy.path])).toMatchObject({ code: 0 });
    const finals = async () => (await copy.topics.readings()).filter(({ final }) => final);
    await run.until('two closes', async () => (await finals()).at(-1).step === close);
    expect(await run.stop()).toBe(0);
    expect([...monitorsIn(await finals())]).toEqual(expect.arrayContaining(['us-cv', 'us-sv']));
  },

  async 'compose.yaml'(file) {
    const copy = await localCopy(file, (config) => (config.kafka.brokers = kafka.brokers));
    const run = copy.start();
    await run.ready();
    const args = ['dist/cli/main.js', 'publish', '--config', copy.path];
    const publisher = spawn(process.execPath, args, { stdio: 'ignore' });
    onTestFinished(() => publisher.kill('SIGKILL'));
    const closes = () => copy.stored('step, monitor, source FROM history.reading');
    await run.until('closes of both markets', async () => {
      const monitors = monitorsIn(await closes());
      return monitors.has('us-cv') && monitors.has('euro-heston');
    });
    expect(new Set((await closes()).map(({ source }) => source))).toEqual(new Set(['simulated']));
    publisher.kill('SIGKILL');
    expect(await run.stop()).toBe(0);
  },

  async 'compose-own-broker.yaml'(file) {
    const copy = await localCopy(file, (config) => (config.markets.us.calendar = 'weekdays'));
    const run = copy.start({ KAFKA_BROKER: kafka.brokers[0] });
    const firstDay = lastWeekday();
    await copy.topics.send(takeDays(madeUpDays({ firstDay }), 1).slice(0, -1));
    const [row] = await run.until('the timed close', async () => {
      const rows = await copy.stored("step FROM history.reading WHERE monitor = 'us-cv'");
      return rows.length > 0 && rows;
    });
    expect(row.step).toBe(formatDay(firstDay));
    expect(await run.stop()).toBe(0);
  },

  async 'desk.yaml'(file) {
    const { saslBrokers, caFile, username, password } = kafka.secure;
    const slack = await startReceiver();
    onTestFinished(slack.close);
    const copy = await localCopy(file);
    const months = ['08', '09', '10', '11', '12'].map(
      (month, i) => `1989-${month},${124.6 + i / 4}`,
    );
    const days = ['1989-12-27', '1989-12-28', '1989-12-29'];
    const data = {
      'nominal.csv': [
        'date,nominal-zero:1y,nominal-zero:5y',
        ...days.map((day) => `${day},3.1,3.7`),
      ],
      'real.csv': ['date,real-zero:5y,real-zero:10y', ...days.map((day) => `${day},1.5,1.9`)],
      'tips.csv': [
        'cusip,maturity,datedDate,coupon,baseCpi',
        '99999AAA1,1994-10-15,1989-10-15,0.02,124.5',
      ],
      'cpi.csv': ['month,index', ...months],
      'positions.csv': ['cusip,face', '99999AAA1,1000000'],
    };
    mkdirSync(join(copy.folder, 'data'));
    for (const [name, rows] of Object.entries(data)) {
      writeFileSync(join(copy.folder, 'data', name), `${rows.join('\n')}\n`);
    }
    const secrets = {
      KAFKA_PASSWORD: password,
      INFLUX_PASSWORD: 'influx-secret',
      MONITOR_TOKEN: 'a-token-of-some-length',
    };
    const run = copy.start({
      ...secrets,
      NODE_EXTRA_CA_CERTS: caFile,
      KAFKA_BROKER: saslBrokers[0],
      KAFKA_USERNAME: username,
      INFLUX_USERNAME: 'desk',
      SLACK_WEBHOOK_URL: slack.url,
    });
    await run.ready();
    const lines = takeDays(madeUpDays(), 15);
    const { close: lastDay } = JSON.parse(lines.at(-1));
    await copy.topics.send(lines);
    await run.until('the book, in history and live', async () => {
      const rows = await copy.stored("floorValue FROM history.book WHERE monitor = 'us-sv'");
      const stored = rows.map(({ time }) => formatDay(Math.floor(time / MS_PER_DAY)));
      return stored.includes(days[0]) && stored.includes(lastDay);
    });
    await run.until('a page', () => slack.alerts.some(({ text }) => /deflation-scare/.test(text)));

    expect((await run.get('/api/latest')).status).toBe(401);
    const { readings } = await (await run.get(`/api/latest?token=${secrets.MONITOR_TOKEN}`)).json();
    expect(readings.map(({ step }) => step)).toContain(lastDay);
    expect(await run.stop()).toBe(0);
    for (const secret of Object.values(secrets)) expect(run.output.stderr).not.toContain(secret);
  },
};

test.each(readdirSync('streams').filter((name) => name.endsWith('.yaml')))('%s', (file) => {
  expect(RUNS, 'each shipped configuration needs a run here').toHaveProperty([file]);
  return RUNS[file](file);
});
