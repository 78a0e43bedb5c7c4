import fc from 'fast-check';
import { beforeAll, expect, it } from 'vitest';
import { InfluxSink } from '../../../src/sinks/influx/influx-sink.js';
import { influxSettingsSchema } from '../../../src/sinks/influx/settings.js';
import { loadModel } from '../../../src/sources/parameter-files.js';
import { deskWatch, FAMILIES } from '../../support/closes.js';
import { feed, snapshot, tick } from '../../support/monitors.js';
import { YIELDS } from '../../support/quotes.js';
import { sharedInflux, uniqueName } from '../../support/services.js';
import { faults, histories } from '../../support/spoilt-history.js';

let influx;
beforeAll(async () => void (influx = await sharedInflux()));

/** Every point that some finals leave, sent a few at a time, but for their place in the stream. */
async function stored(finals, perSend) {
  const settings = influxSettingsSchema.parse({
    url: influx.url,
    database: uniqueName('restated'),
  });
  const warnings = [];
  const sink = new InfluxSink(settings, { warn: (text) => warnings.push(text) });
  for (let i = 0; i < finals.length; i += perSend) {
    await sink.send(finals.slice(i, i + perSend).map((data) => ({ type: 'reading', data })));
  }
  sink.close();
  const rows = await influx.query('SELECT * FROM history./.*/', settings.database);
  await influx.query(`DROP DATABASE "${settings.database}"`);
  expect(warnings).toEqual([]);
  const isFigure = ([name, value]) => value !== null && name !== 'sequence' && name !== 'revision';
  return rows.map((row) => JSON.stringify(Object.entries(row).filter(isFigure).sort())).sort();
}

it.each(FAMILIES)('a spoilt history, once put right, leaves the clean points of %s', async (id) => {
  const model = loadModel(id);
  const finalsOf = (records) => {
    const watch = deskWatch(model);
    watch.select((final) => final);
    return feed(watch, records).finals;
  };
  let expected;
  await fc.assert(
    fc.asyncProperty(faults, fc.constantFrom(5, 16), async (given, perSend) => {
      const { clean, spoilt } = histories(model.cadence, given);
      expected ??= await stored(finalsOf(clean), 100);
      expect(await stored(finalsOf(spoilt), perSend)).toEqual(expected);
    }),
    { seed: 15, numRuns: 2 },
  );
  expect(expected.length).toBeGreaterThan(14);
});

it("a restated final leaves nothing of the old one, and another monitor's alone", async () => {
  const quotes = snapshot('2008-06-02T19:00:00Z', YIELDS);
  const stray = tick('2008-06-02T19:00:00Z', 'bond-price:000000NEW', 96);
  const close = { market: 'us', close: '2008-06-02' };
  const make = () => deskWatch(['afns-cv/clr-2010', 'swap-heston/fll-us-2015']);
  const swaps = snapshot('2008-06-02T19:00:00Z', { 'inflation-swap:5y': 2.3 });
  const spoilt = feed(make(), [quotes, swaps, stray, close, { ...stray, action: 'cancel' }]).finals;
  expect((await stored(spoilt.slice(0, 1), 1)).join()).toContain('distanceBp');
  expect(await stored(spoilt, 1)).toEqual(await stored(feed(make(), [quotes, swaps]).finals, 1));
});
