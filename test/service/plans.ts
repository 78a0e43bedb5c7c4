import { decodeRecord } from '../../src/market/decode.js';
import { createMarkets } from '../../src/market/market.js';
import { parseConfig } from '../../src/service/config/load-config.js';
import { planMarkets } from '../../src/service/market-plan.js';

export const MONITORS = [
  { name: 'cv', market: 'us', model: 'afns-cv/clr-2010', horizons: [1] },
  { name: 'sv', market: 'us', model: 'afns-sv/clr-2009', horizons: [1] },
];

/** Made-up ticks come on holidays too. */
export const onWeekdays = (sections) => ({
  ...sections,
  markets: { us: { calendar: 'weekdays', ...sections.markets?.us } },
});

/** The plan of the `us` market under a Kafka configuration, with no connection made. */
export async function planOf(sections = {}) {
  const kafka = { brokers: ['127.0.0.1:9092'] };
  const file = {
    version: 1,
    kafka,
    download: { use: false },
    monitors: MONITORS,
    ...onWeekdays(sections),
  };
  const [plan] = await planMarkets(parseConfig(JSON.stringify(file), 'test', '.', {}), {}, () => 0);
  return plan;
}

export const eventsOf = (lines: string[]) =>
  lines.flatMap((text) => decodeRecord({ type: 'record', text, place: 'test' }, createMarkets()));
