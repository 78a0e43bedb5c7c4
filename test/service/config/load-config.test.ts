import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../../src/market/input-error.js';
import { loadConfig, parseConfig, secretsOf } from '../../../src/service/config/load-config.js';
import { scratchFile } from '../../support/cli.js';

const parse = (text, environment = {}) =>
  parseConfig(`version: 1\n${text}`, 'desk.yaml', '/desk', environment);
const MONITOR = '{name: a, market: us, model: afns-cv/clr-2010}';

test('with no file there is no Kafka, the page is on loopback and the default rules apply', () => {
  const config = loadConfig();
  expect(config).toMatchObject({ http: { host: '127.0.0.1', port: 8080 }, webhooks: [] });
  expect(config.kafka).toBeUndefined();
  expect(config.alerts.map(({ name }) => name)).toContain('deflation-scare');
});

test("paths are found from the file's own folder", () => {
  const text = 'version: 1\nmarkets: {us: {history: a.csv, cpi: /data/cpi.csv}}\n';
  const path = scratchFile('desk.yaml', `${text}checkpoints: {file: state/saved}`);
  const config = loadConfig(path);
  const history = [join(dirname(path), 'a.csv')];
  expect(config.marketSections.get('us')).toMatchObject({ history, cpi: '/data/cpi.csv' });
  expect(config.checkpoints.file).toBe(join(dirname(path), 'state/saved'));
});

test('a built-in market keeps the terms that are not given, and a new one joins it', () => {
  const { markets } = parse(`markets:
  us: {close: '15:00'}
  uk: {timeZone: Europe/London, close: 16:15, index: other}`);
  expect(markets.get('us').terms).toMatchObject({ close: '15:00', timeZone: 'America/New_York' });
  expect(markets.get('uk').closeOf(0)).toBe(Date.parse('1970-01-01T16:15+01:00'));
  expect(markets.has('euro')).toBe(true);
});

test.each([
  ['UTF-8 with a mark', Buffer.from('\ufeffversion: 1\r\nhttp: {port: 1}\r\n')],
  ['UTF-16', Buffer.from('\ufeffversion: 1\r\nhttp: {port: 1}\r\n', 'utf16le')],
  ['big-endian UTF-16', Buffer.from('\ufeffversion: 1\nhttp: {port: 1}', 'utf16le').swap16()],
])('reads %s', (_, bytes) => {
  expect(loadConfig(scratchFile('desk.yaml', bytes)).http.port).toBe(1);
});

test('a legacy code page may be in a comment, but never changes a value', () => {
  const load = (text) => loadConfig(scratchFile('desk.yaml', Buffer.from(text, 'latin1')));
  expect(load('version: 1 # Zürich\rhttp: {port: 1}').http.port).toBe(1);
  expect(() => load('version: 1\ninflux: {password: Zürich}')).toThrow(/influx\.password: .*UTF-8/);
});

describe('environment variables', () => {
  test('become numbers and booleans only where those are wanted', () => {
    const text = 'http:\n  port: ${N}\n  allowAnonymous: ${B}\ninflux:\n  password: ${N}';
    expect(parse(text, { N: '1234', B: 'true' })).toMatchObject({
      http: { port: 1234, allowAnonymous: true },
      influx: { password: '1234' },
    });
  });

  test('have defaults and an escape, and stay text whatever they hold', () => {
    const text = 'influx:\n  database: ${D:-own}\n  username: $${U}\n  password: ${P}';
    const P = '${D}$&\nkafka: {brokers: [x]}';
    const config = parse(text, { P });
    expect(config.influx).toMatchObject({ database: 'own', username: '${U}', password: P });
    expect(config.kafka).toBeUndefined();
  });
});

test.each([
  ['htpp: {}', /Unrecognized key: "htpp"/],
  ['kafka: {brokers: ["k:1"], ssl: true}', /kafka: .*"ssl" \(the keys here are .*\btls\b/],
  ['kafka: {broker: "k:1"}', /kafka\.brokers: it is missing/],
  ['kafka: {brokers: "k:1"}', /kafka\.brokers: expected a list/],
  ['kafka:\nbrokers: ["k:1"]', /kafka: expected keys and values, indented/],
  ['download: {use: no}', /download\.use: expected true or false/],
  ['http: {port: eighty}', /http\.port: .*expected number/],
  ['influx:\n  password: ${UNSET}', /influx\.password: the environment variable UNSET is not set/],
  ['influx:\n  password: ${constructor}', /variable constructor is not set/],
  ['kafka:\n  brokers: [${BROKER}]', /line 3, .*put \$\{NAME\} in quotes/],
  ['http: {}\nhttp: {}', /line 3, column 1: Map keys must be unique/],
  [`monitors: [${MONITOR}, ${MONITOR}]`, /monitors\[1\]\.name: a is used twice/],
  [`monitors: [${MONITOR.replace('us', 'uk')}]`, /monitors\[0\]\.market: expected us or euro/],
  ['markets: {uk: {close: "16:15", index: other}}', /markets\.uk\.timeZone: .*needs it/],
  ['markets: {us: {timeZone: Gotham}}', /markets\.us\.timeZone: not a time zone/],
  ['simulator: {}\nmarkets: {us: {cpi: a.csv}}', /markets\.us: .*simulator/],
  ['kafka: {brokers: ["k:1"]}\ncheckpoints: {file: a}', /checkpoints\.file: with kafka/],
  ['download: {use: false, pollMinutes: 60}', /download\.pollMinutes/],
])('names the key at fault in %j', (text, message) => {
  expect(() => parse(text)).toThrow(InputError);
  expect(() => parse(text)).toThrow(message);
});

test.each(['', 'version: 2', 'http: {}', '- 1'])('%j is not of our version', (text) => {
  expect(() => parseConfig(text, 'desk.yaml', '.', {})).toThrow(/desk.yaml: .*"version: 1"/);
});

test.each([
  'influx:\n  password: "hunter2\\q"',
  'influx:\n  password: hunter2: x',
  'influx:\n  password: *hunter2',
  'influx:\n  password: !hunter2',
  'influx:\n  password: |hunter2',
  'influx:\n  password: @hunter2',
  'influx:\n  url: hunter2',
  'http:\n  token: hunter2',
  'webhooks: [{name: a, url: "ftp://hunter2"}]',
])('an error does not repeat the secret in %j', (text) => {
  expect(() => parse(text)).toThrow(InputError);
  expect(() => parse(text)).not.toThrow(/hunter2/);
});

test('every kind of secret is known to the log', () => {
  const config = parse(`
kafka: {brokers: ["k:1"], sasl: {mechanism: plain, username: u, password: one}, tls: {keyPassword: two}}
influx: {url: "http://u:three@db", password: four}
http: {token: five-five-five-five}
webhooks: [{name: a, url: "https://hooks/six", headers: {Authorization: seven}}]`);
  const secrets = [
    'one',
    'two',
    'three',
    'four',
    'five-five-five-five',
    'https://hooks/six',
    'seven',
  ];
  expect(secretsOf(config)).toEqual(expect.arrayContaining(secrets));
});

test.each(readdirSync('streams').filter((name) => name.endsWith('.yaml')))(
  'streams/%s is valid',
  (name) => {
    const anything = new Proxy(
      {},
      {
        getOwnPropertyDescriptor: () => ({ configurable: true }),
        get: (_, key: string) =>
          /PASSWORD|TOKEN|USER/.test(key)
            ? 'x'.repeat(16)
            : /_URL$/.test(key)
              ? 'http://host'
              : /BROKER/.test(key)
                ? 'host:9092'
                : undefined,
      },
    );
    expect(loadConfig(join('streams', name), anything).version).toBe(1);
  },
);

test('the sections that kafka.yaml offers in comments are valid', () => {
  const text = readFileSync('streams/kafka.yaml', 'utf8').replace(
    /^# (?=\w+:$| {2,}(-|\S+:) ?)(?! +\{)/gm,
    '',
  );
  const { feeds, marketSections } = parseConfig(text, 'kafka.yaml', '.', {});
  expect([feeds[0].topic, marketSections.get('us').history.length]).toEqual(['desk.rates', 2]);
});
