import { loadModel } from '../../src/sources/parameter-files.js';
import { readFiles } from '../../src/sources/files/read-files.js';
import { parseDay } from '../../src/market/dates.js';
import { decodeRecord } from '../../src/market/decode.js';
import { createMarkets } from '../../src/market/market.js';
import { MarketWatch } from '../../src/monitor/market-watch.js';
import { monitorSettingsSchema } from '../../src/monitor/settings.js';

export const markets = createMarkets();
export const day = (text) => parseDay(text) ?? NaN;

/** A watch with one monitor for each model, given as an id or ready made. */
export function watchOf(
  models,
  { settings = {}, lean = false, reference = {}, market = markets.get('us') } = {},
) {
  const monitors = [models].flat().map((given, i) => {
    const model = typeof given === 'string' ? loadModel(given) : given;
    const named = { name: `monitor-${i}`, market: market.name, model: model.id, ...settings };
    return { model, lean, settings: monitorSettingsSchema.parse(named) };
  });
  return new MarketWatch({ market, monitors, reference: { bonds: [], cpi: [], ...reference } });
}

const sorted = (outputs) => ({
  readings: outputs.filter(({ type }) => type === 'reading').map(({ data }) => data),
  finals: outputs.filter(({ data }) => data.final).map(({ data }) => data),
  rejections: outputs.filter(({ type }) => type === 'rejected').map(({ data }) => data),
});

/** Feeds records (ticks, arrays of ticks, closes) through the decoder, and by default ends the replay. */
export function feed(watch, records, { end = true } = {}) {
  const events = records.flatMap((record, i) =>
    decodeRecord({ type: 'record', text: JSON.stringify(record), place: `line ${i + 1}` }, markets),
  );
  const unreadable = events.find(({ type }) => type === 'unreadable');
  if (unreadable) throw new Error(unreadable.reason);
  if (end) events.push({ type: 'end' });
  return sorted(events.flatMap((event) => watch.accept(event)));
}

export const tick = (time, instrument, value) => ({ time, market: 'us', instrument, value });

export const snapshot = (time, quotes) =>
  Object.entries(quotes).map(([instrument, value]) => tick(time, instrument, value));

/** Replays files, giving the final readings that `wanted` chooses by their step. */
export async function replayFiles(paths, models, { wanted = () => true, ...options } = {}) {
  const { market = markets.get('us') } = options;
  const files = await readFiles(paths, { market });
  const watch = watchOf(models, {
    ...options,
    reference: { ...files.reference, ...options.reference },
  });
  watch.select((final, step) => final && wanted(step));
  const outputs = [];
  for await (const batch of files.inputs) {
    for (const event of batch)
      if (event.market === market.name) outputs.push(...watch.accept(event));
  }
  return sorted([...outputs, ...watch.accept({ type: 'end' })]);
}

/** What must not depend on how the ticks came. */
export const figuresOf = (reading) => ({ ...reading, sequence: undefined });
