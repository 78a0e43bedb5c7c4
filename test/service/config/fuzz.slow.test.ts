import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parse, stringify } from 'yaml';
import { InputError } from '../../../src/market/input-error.js';
import { parseConfig, secretsOf } from '../../../src/service/config/load-config.js';
import { cli, scratchFile } from '../../support/cli.js';

const WHOLE = `version: 1
markets:
  us: {history: [a.csv], bonds: b.csv, cpi: c.csv, hints: {units: bp, map: {a: b}}, closeAfterMinutes: 5}
  uk: {timeZone: Europe/London, close: "16:15", index: other}
monitors:
  - {name: a, market: uk, model: afns-cv/clr-2010, horizons: [1, 5], density: [1], explain: true}
alerts:
  - kind: defaults
  - {kind: level, name: b, figure: horizons/1y/deflation, above: 0.1, clear: 0.05, for: 5m}
  - {kind: spike, name: c, figure: parSpreadBp, rise: 10, within: 1h}
  - {kind: silent, name: d, for: 5m, hours: {from: "08:00", to: "16:00"}, holidays: [2026-12-25]}
webhooks:
  - {name: a, url: "https://hooks/a", format: slack, headers: {Authorization: "\${TOKEN}"}}
influx: {url: "http://db:8086", password: "\${TOKEN}", tickRetention: 2d}
http: {host: localhost, port: "\${PORT:-80}", allowedOrigins: ["https://desk"]}
kafka:
  brokers: ["k:9092"]
  tls: {caFile: ca.pem}
  sasl: {mechanism: plain, username: u, password: p}
  topics: {ticks: t}
feeds:
  - topic: theirs
    market: us
    fields: {symbol: a.b, time: t, value: v}
    time: {format: iso}
    symbols: {A: "real-zero:5y"}
checkpoints: {intervalSeconds: 1}
download: {pollMinutes: 60, mirror: "http://mirror"}
log: {level: warn}
`;
const SETTINGS = { seed: 2008, numRuns: 600 };
const read = (text) => secretsOf(parseConfig(text, 'fuzz.yaml', '.', { TOKEN: 'secret' }));

/** Any other error is a crash. It counts both outcomes, so that neither is all that is tried. */
function fuzz(texts) {
  const outcomes = { read: 0, refused: 0 };
  const survives = (text: string) => {
    try {
      read(text);
      outcomes.read++;
    } catch (error) {
      if (!(error instanceof InputError && error.message.startsWith('fuzz.yaml: '))) throw error;
      outcomes.refused++;
    }
  };
  fc.assert(fc.property(texts, survives), SETTINGS);
  expect(Math.min(outcomes.read, outcomes.refused)).toBeGreaterThan(10);
}

function* pathsIn(value, path = []) {
  if (path.length > 0) yield path;
  if (typeof value !== 'object') return;
  for (const key of Object.keys(value)) yield* pathsIn(value[key], [...path, key]);
}

test('the configuration that is mutated is valid as it stands', () => {
  expect(read(WHOLE)).toContain('secret');
});

test('damaged text is read or refused', () => {
  const syntax = [
    '{',
    '}',
    '[',
    ']',
    ': ',
    '- ',
    '\n',
    '\t',
    '"',
    "'",
    '&a ',
    '*a',
    '!!binary ',
    '!!set ',
    '? ',
    '<<: ',
    '---\n',
    '%YAML 1.1\n',
    '${',
    '\0',
    '\ud800',
    '#',
  ];
  const insert = fc.oneof(fc.constantFrom(...syntax), fc.string({ unit: 'binary', maxLength: 4 }));
  const edit = fc.tuple(fc.nat(WHOLE.length), fc.nat(3), insert);
  fuzz(
    fc
      .array(edit, { minLength: 1, maxLength: 3 })
      .map((edits) =>
        edits.reduce(
          (text, [at, cut, more]) => text.slice(0, at) + more + text.slice(at + cut),
          WHOLE,
        ),
      ),
  );
});

test('any value, or any other key, at any place is read or refused', () => {
  const awkward = fc.constantFrom(
    '__proto__',
    'constructor',
    '',
    '${TOKEN}',
    '${X}',
    'a\0b',
    '*',
    'http://[',
    'http://u:%@h',
    0,
    -1,
    1e308,
    NaN,
    null,
  );
  const change = fc.tuple(
    fc.constantFrom(...pathsIn(parse(WHOLE))),
    fc.oneof(awkward, fc.anything({ maxDepth: 2 })),
    fc.boolean(),
  );
  fuzz(
    change.map(([path, value, asKey]) => {
      const document = parse(WHOLE);
      const parent = path.slice(0, -1).reduce((node, key) => node[key], document);
      const key = path.at(-1);
      if (asKey && typeof value === 'string') {
        Object.defineProperty(parent, value, { value: parent[key], enumerable: true });
      } else parent[key] = value;
      return stringify(document);
    }),
  );
});

const laughs = Array.from(
  { length: 30 },
  (_, n) => `k${n + 1}: &k${n + 1} [*k${n}, *k${n}, *k${n}]`,
);

test.each([
  ['size', `# ${'x'.repeat(50_000_000)}`, /may have 262144 bytes/],
  ['nesting', `a: ${'['.repeat(20)}${']'.repeat(20)}`, /nested 16 deep/],
  ['tokens', `a: ${'['.repeat(200_000)}`, /50000 YAML tokens/],
  ['very deep nesting', `a: ${'['.repeat(49_000)}`, /nested/],
  ['very deep block nesting', `a:\n${'- '.repeat(24_000)}`, /nested/],
  ['an alias of itself', 'a: &a [*a]', /nested 16 deep/],
  ['aliases that multiply', ['k0: &k0 [x]', ...laughs].join('\n'), /alias/],
  ['many keys', Array.from({ length: 5_000 }, (_, n) => `k${n}: 1`).join('\n'), /Unrecognized/],
  ['many faults', `monitors: [${'{},'.repeat(16_000)}]`, /monitors/],
  ['monitors', `monitors: [${'{name: a, market: us, model: m},'.repeat(201)}]`, /<=200/],
])('the limit on %s holds in 128 MB of heap', async (_, text, message) => {
  const path = scratchFile('huge.yaml', `version: 1\n${text}`);
  const env = { NODE_OPTIONS: '--max-old-space-size=128' };
  const { code, stderr } = await cli(['run', '--config', path], { env });
  expect([code, stderr.slice(0, 1_000)]).toEqual([2, expect.stringMatching(message)]);
  expect(stderr.length).toBeLessThan(5_000);
});
