import { once } from 'node:events';
import { createServer } from 'node:http';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { stringify } from 'yaml';
import { createKafka } from '../../../src/transport/kafka/client.js';
import { kafkaSettingsSchema } from '../../../src/transport/kafka/settings.js';
import { withAdmin } from '../../../src/transport/kafka/topics.js';
import { cli, jsonLines, scratchFile } from '../../support/cli.js';
import { kcat } from '../../support/kcat.js';
import { freePort, sharedServices, uniqueName } from '../../support/services.js';

let services;
let hook;
let requests = 0;

const NAME = uniqueName('checked');
const topics = Object.fromEntries(
  ['ticks', 'readings', 'alerts', 'rejected', 'checkpoints'].map((role) => [
    role,
    `${NAME}.${role}`,
  ]),
);
const RATES = uniqueName('desk.rates');
const FEED = `feed ${RATES}`;

const feed = {
  topic: RATES,
  market: 'us',
  fields: { symbol: 'ticker', time: 'sent', value: 'px' },
  time: { format: 'DD/MM/YYYY HH:mm:ss', zone: 'America/New_York' },
  scale: 100,
  symbols: { 'USSWIT* Curncy': 'inflation-swap:*y' },
};

beforeAll(async () => {
  services = await sharedServices();
  hook = createServer((_, response) => response.end(String(++requests))).listen(0, '127.0.0.1');
  await once(hook, 'listening');
  const message = (ticker, px) => JSON.stringify({ ticker, sent: '21/11/2008 14:45:03', px });
  const lines = [
    'too old to be sampled',
    message('USSWIT5 Curncy', 0.0125),
    message('SPX Index', 800),
    '\u001b[2Jnot JSON',
  ];
  await kcat(services.kafka.brokers, ['-P', '-t', feed.topic, '-z', 'lz4'], lines.join('\n'));
});
afterAll(() => hook?.close());

function check(changes = {}, args = ['--json'], password = services.kafka.secure.password) {
  const { saslBrokers: brokers, caFile, username } = services.kafka.secure;
  const sasl = { mechanism: 'scram-sha-512', username, password: '${PASSWORD}' };
  const config = {
    version: 1,
    kafka: { brokers, tls: { caFile }, sasl, topics },
    monitors: [{ name: 'swaps', market: 'us', model: 'swap-heston/fll-us-2015' }],
    feeds: [feed],
    influx: { url: services.influx.url, database: NAME },
    webhooks: [{ name: 'chat', url: `http://127.0.0.1:${hook.address().port}/secret-path` }],
    http: { port: 0 },
    ...changes,
  };
  const file = scratchFile('desk.yaml', stringify(config));
  return cli(['check', '--config', file, '--sample', '3', ...args], {
    env: { PASSWORD: password },
  });
}

const statuses = (stdout) =>
  Object.fromEntries(jsonLines(stdout).map(({ subject, status }) => [subject, status]));

test('connects to everything, shows how messages would be read, and changes nothing', async () => {
  const { code, stdout } = await check();
  expect(statuses(stdout)).toEqual({
    configuration: 'ok',
    'market us': 'ok',
    kafka: 'ok',
    topics: 'ok',
    [FEED]: 'warning',
    influx: 'ok',
    'webhook chat': 'ok',
    http: 'ok',
  });
  expect(code).toBe(0);
  expect(stdout).toMatch(/is version 1\.\d+.*; the monitor will set up the database/);
  const { samples } = jsonLines(stdout).find(({ samples }) => samples);
  expect(samples.map(({ place, outcomes }) => `${place} ${outcomes}`)).toEqual([
    `${RATES}[0]@1 USSWIT5 Curncy -> us inflation-swap:5y = 1.25 at 2008-11-21T19:45:03.000Z`,
    `${RATES}[0]@2 ignored: SPX Index is not among the symbols`,
    expect.stringContaining(`${RATES}[0]@3 rejected: not JSON`),
  ]);

  expect(requests).toBe(0);
  expect(await services.influx.query('SHOW DATABASES')).not.toContainEqual({ name: NAME });
  expect((await kcat(services.kafka.brokers, ['-L'])).stdout).not.toContain(NAME);
});

test('for a person, it prints no control character from a message', async () => {
  const { stdout } = await check({}, []);
  expect(stdout).toContain('1 read, 1 rejected, 1 ignored');
  expect(stdout).not.toContain('\u001b');
});

test.each([
  [1, 'every inflation-swap rate is under 0.25%: decimals must be scaled by 100'],
  [100, '1 ignored'],
  [3_000, 'every inflation-swap rate is over 25%: basis points must be scaled by 0.01'],
])('a scale of %d for rates in decimals ends its finding with "%s"', async (scale, ending) => {
  const { stdout } = await check({ feeds: [{ ...feed, scale }] });
  const { detail } = jsonLines(stdout).find(({ samples }) => samples);
  expect(detail.slice(-ending.length)).toBe(ending);
});

test('positions with no list of TIPS are a warning', async () => {
  const positions = scratchFile('book.csv', 'cusip,face\n99999AAA1,1000\n');
  const { stdout } = await check({ markets: { us: { positions } } });
  expect(statuses(stdout)['market us']).toBe('warning');
});

test('a mapping that reads nothing, or a topic that is not there, fails', async () => {
  const feeds = [
    { ...feed, time: { ...feed.time, format: 'MM/DD/YYYY HH:mm:ss' } },
    { ...feed, topic: 'desk.ratse' },
  ];
  const { code, stdout } = await check({ feeds });
  expect(code).toBe(1);
  expect(statuses(stdout)).toMatchObject({
    [FEED]: 'failed',
    'feed desk.ratse': 'failed',
  });
  expect(stdout).toContain('does not fit time.format MM/DD/YYYY');
});

test('a valid tick that no monitor would use is not counted as read', async () => {
  const monitors = [{ name: 'yields', market: 'us', model: 'afns-cv/clr-2010' }];
  const symbols = {
    ...feed.symbols,
    'SPX Index': { instrument: 'bond-price:912828HW3', scale: 1 },
  };
  const { stdout } = await check({ monitors, feeds: [{ ...feed, symbols }] });
  expect(stdout).toContain('ignored: no monitor uses it');
  expect(stdout).toContain('rejected: 912828HW3 is not in the bond list');
  expect(statuses(stdout)[FEED]).toBe('failed');
});

test('each failed connection is reported, with no secret', async () => {
  const nobody = `http://127.0.0.1:${await freePort()}`;
  const changes = {
    influx: { url: nobody },
    webhooks: [{ name: 'chat', url: `${nobody}/secret-path` }],
    http: { port: hook.address().port },
  };
  const { code, stdout, stderr } = await check(changes, ['--json'], 'wrong-password');
  expect(code).toBe(1);
  expect(statuses(stdout)).toMatchObject({
    kafka: 'failed',
    influx: 'failed',
    'webhook chat': 'failed',
    http: 'warning',
  });
  expect(stdout).toMatch(/authentication failed/i);
  expect(stdout + stderr).not.toMatch(/wrong-password|secret-path/);
});

test('a checkpoints topic that was made by hand is too small for 100 monitors, not for one', async () => {
  const { brokers } = services.kafka;
  const checkpoints = uniqueName('by-hand');
  const configEntries = [{ name: 'cleanup.policy', value: 'compact' }];
  await withAdmin(createKafka(kafkaSettingsSchema.parse({ brokers })), (admin) =>
    admin.createTopics({ waitForLeaders: false, topics: [{ topic: checkpoints, configEntries }] }),
  );
  const sections = { kafka: { brokers, topics: { ...topics, checkpoints } }, feeds: [] };
  const monitors = Array.from({ length: 100 }, (_, i) => ({
    name: `m${i}`,
    market: 'us',
    model: 'afns-cv/clr-2010',
  }));
  const [one, hundred] = await Promise.all([check(sections), check({ ...sections, monitors })]);
  expect(one.stdout).not.toContain('max.message.bytes');
  expect(hundred.stdout).toContain(`${checkpoints} should have max.message.bytes=8388608`);
});

test('a listed broker that is dead is a warning', async () => {
  const dead = `127.0.0.1:${await freePort()}`;
  const { code, stdout } = await check({
    kafka: { brokers: [dead, ...services.kafka.brokers], topics },
    feeds: [],
  });
  expect(code).toBe(0);
  const warning = jsonLines(stdout).find(({ status }) => status === 'warning');
  expect(warning.detail).toMatch(new RegExp(`^Kafka at ${dead}: .*ECONNREFUSED`));
});

test('a bad configuration exits with 2 and names the key', async () => {
  const { code, stderr } = await check({ feeds: [{ ...feed, scale: 0 }] });
  expect(code).toBe(2);
  expect(stderr).toContain('feeds[0].scale');
});

test('simulated ticks are rejected as run would reject them', async () => {
  const { brokers } = services.kafka;
  const madeUp = uniqueName('made.up');
  const tick = { time: '2008-11-21', market: 'us', instrument: 'inflation-swap:5y', value: 1.25 };
  await kcat(brokers, ['-P', '-t', madeUp, '-H', 'simulated=true'], JSON.stringify(tick));
  const sections = { kafka: { brokers, topics: { ticks: madeUp } }, feeds: [] };
  const [real, simulated] = [await check(sections), await check({ ...sections, simulator: {} })];
  expect([real.code, simulated.code]).toEqual([1, 0]);
  expect(real.stdout).toContain('rejected: a simulated tick');
});
