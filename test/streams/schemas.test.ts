import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { schemaFiles } from '../../scripts/schemas/schema-files.js';
import { builtInModelIds } from '../../src/sources/parameter-files.js';
import { decodeRecord } from '../../src/market/decode.js';
import { cli, jsonLines, scratchFile } from '../support/cli.js';
import { markets } from '../support/monitors.js';
import { expectValid, faultsOf } from '../support/schemas.js';
import { madeUpDays, takeDays } from '../support/ticks.js';

it('streams/schemas is what `npm run generate` writes', () => {
  const written = readdirSync('streams/schemas').map((name) => [
    name,
    readFileSync(`streams/schemas/${name}`, 'utf8'),
  ]);
  expect(Object.fromEntries(written)).toEqual(schemaFiles());
});

describe('the schema of ticks', () => {
  const subject = { time: '2008-11-21T19:45:03.120Z', market: 'us', instrument: 'real-zero:5y' };
  const tick = { ...subject, value: 3.62 };
  const isDecoded = (record) =>
    decodeRecord({ type: 'record', text: JSON.stringify(record), place: 'here' }, markets).every(
      ({ type }) => type !== 'unreadable',
    );
  const instruments = [
    ...['nominal-zero:3m', 'nominal-par:10y', 'real-par:2.5y', 'inflation-swap:5y'],
    ...['bond-price:912828HW3', 'bond-yield:912828HW3', 'inflation-cap:5y:2'],
    ...['inflation-floor:5y:-0.5', 'cpi:2008-10', 'survey:1y', 'survey:4y1y'],
  ];

  it.each([
    ...instruments.map((instrument) => ({ ...tick, instrument })),
    ...['2008-11-21', '2008-11-21T14:45-05:00', 1227296703120].map((time) => ({ ...tick, time })),
    { ...subject, bid: 3.6, ask: 3.7 },
    { ...subject, bid: 3.6 },
    { ...subject, action: 'cancel' },
    { ...tick, instrument: 'bond-price:912828HW3', value: '99-16+' },
    { ...tick, source: 'a field of their own' },
    { market: 'us', close: '2008-11-21' },
    [tick, tick, { market: 'us', close: '2008-11-21' }],
  ])('takes %j, as the decoder does', (record) => {
    expect([faultsOf('tick', record), isDecoded(record)]).toEqual([[], true]);
  });

  it.each([
    subject,
    { ...subject, bid: 3.6, action: 'correct' },
    { ...tick, value: '3,62' },
    { ...tick, market: undefined },
    ...['2008-11-21T19:45:03', '21/11/2008', 1227296703].map((time) => ({ ...tick, time })),
    ...['real-zero', 'real-zero:5', 'inflation-cap:5y', 'bond-price:1', 'gold:1y'].map(
      (instrument) => ({ ...tick, instrument }),
    ),
    { market: 'us', close: 'today' },
    [[tick]],
  ])('refuses %j, as the decoder does', (record) => {
    expect([faultsOf('tick', record).length > 0, isDecoded(record)]).toEqual([true, false]);
  });
});

describe('the schemas of our files', () => {
  it.each(builtInModelIds())('take %s, but not with a misspelt key', (id) => {
    const set = JSON.parse(readFileSync(`streams/parameters/${id}.json`, 'utf8'));
    expect(faultsOf('parameter-set', set)).toEqual([]);
    expect(faultsOf('parameter-set', { ...set, paramters: {} })).not.toEqual([]);
  });

  const examples = readdirSync('streams').filter((name) => name.endsWith('.yaml'));
  it.each(examples)('take streams/%s, but not with a misspelt key', (name) => {
    const text = readFileSync(`streams/${name}`, 'utf8').replace(
      /\$\{(\w+)(?::-([^}]*))?\}/g,
      (_, variable, usual) =>
        usual || (/BROKER/.test(variable) ? 'localhost:9092' : 'some-long-value-of-ours'),
    );
    expect(faultsOf('configuration', parse(text))).toEqual([]);
    expect(faultsOf('configuration', { ...parse(text), monitor: [] })).not.toEqual([]);
  });

  it('take the short and the long way of naming history', () => {
    const faults = (history) =>
      faultsOf('configuration', { version: 1, markets: { us: { history } } });
    expect([faults('a.csv'), faults(['a.csv', 'b.csv'])]).toEqual([[], []]);
    expect(faults(7)).not.toEqual([]);
  });
});

describe('the output of replay', () => {
  const ticks = scratchFile('ticks.jsonl', takeDays(madeUpDays(), 20).join('\n'));

  it('is held to the schema of readings, which is open to added fields only', async () => {
    const figures = ['--quantiles=0.05', '--density=1', '--strikes=0', '--par-yields', '--explain'];
    const { stdout } = await cli(['replay', ticks, '--every-tick', '--json', ...figures]);
    const readings = jsonLines(stdout);
    expectValid('reading', ...readings);

    const [first] = readings;
    const later = { ...first, added: 1, horizons: [{ ...first.horizons[0], added: 1 }] };
    expect(faultsOf('reading', later)).toEqual([]);
    expect(faultsOf('reading', later, { exactly: true })).toHaveLength(2);
    expect(faultsOf('reading', { ...first, epoch: undefined })).toHaveLength(1);
    const impossible = { ...first, horizons: [{ ...first.horizons[0], deflation: 1.2 }] };
    expect(faultsOf('reading', impossible)).toHaveLength(1);
  });

  it('is held to the schema of alerts', async () => {
    const args = ['replay', ticks, '--json', '--model', 'afns-sv/clr-2009', '--alerts'];
    expectValid('alert', ...jsonLines((await cli(args)).stdout));
  });
});
