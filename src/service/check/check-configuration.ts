import { createRelay } from '../../sources/feeds/relay.js';
import { createKafka, SILENT } from '../../transport/kafka/client.js';
import { canListen, tryConnecting } from './reachability.js';
import type { Unreadable } from '../../market/events.js';
import { planAnnuities } from '../../sinks/annuities/books.js';
import type { Config } from '../config/load-config.js';
import { type MarketPlan, planMarkets } from '../market-plan.js';
import { checkInflux } from './check-influx.js';
import { checkKafka } from './check-kafka.js';
import { attempt, type Finding } from './finding.js';

/**
 * Tries all that `run` would need, and writes nothing anywhere. What would stop `run` as bad input
 * is thrown; a connection that fails is a finding.
 */
export async function* checkConfiguration(
  config: Config,
  sampleSize: number,
): AsyncGenerator<Finding> {
  const notes: string[] = [];
  const plans = await planMarkets(config, {}, (note) => notes.push(note));
  planAnnuities(config, plans);
  const kafka = config.kafka && createKafka(config.kafka, SILENT, { retries: 1 });
  if (kafka)
    for (const feed of config.feeds)
      createRelay(feed, config.markets, Object.values(kafka.settings.topics));

  yield { subject: 'configuration', status: 'ok', detail: `${config.place} is valid` };
  for (const detail of notes) yield { subject: 'files', status: 'ok', detail };
  for (const plan of plans) yield await checkMarket(plan);
  if (kafka) yield* checkKafka(kafka, config, plans, sampleSize);

  const { influx, webhooks, http } = config;
  if (influx) yield await checkInflux(influx);
  for (const { name, url } of webhooks) {
    yield await attempt(`webhook ${name}`, async () => {
      await tryConnecting(url);
      return 'its host accepts connections; nothing was sent';
    });
  }
  yield await attempt('http', async () => {
    const where = `port ${http.port} on ${http.host}`;
    if (await canListen(http.host, http.port)) return `${where} is free`;
    return { status: 'warning', detail: `${where} is in use, perhaps by a running monitor` };
  });
}

async function checkMarket(plan: MarketPlan): Promise<Finding> {
  const { market, monitors, reference, simulated } = plan;
  let snapshots = 0;
  let rejected = 0;
  let first: Unreadable | undefined;
  for await (const batch of (await plan.history?.read()) ?? []) {
    for (const event of batch) {
      if (event.type === 'snapshot' && event.market === market.name) snapshots++;
      if (event.type === 'unreadable' && rejected++ === 0) first = event;
    }
  }
  const hasTips = reference.bonds.some(({ kind }) => kind === 'tips');
  const faults = [
    ...(first ? [`${rejected} unreadable, the first at ${first.place}: ${first.reason}`] : []),
    ...(reference.positions && !hasTips ? ['its positions need a list of TIPS, in bonds'] : []),
  ];
  const parts = [
    monitors.map(({ settings, model }) => `${settings.name} (${model.id})`).join(', '),
    simulated ? 'SIMULATED' : `${snapshots} snapshots of history`,
    `${reference.bonds.length} bonds, ${reference.cpi.length} months of CPI`,
    ...faults,
  ];
  return {
    subject: `market ${market.name}`,
    status: faults.length > 0 ? 'warning' : 'ok',
    detail: parts.join('; '),
  };
}
