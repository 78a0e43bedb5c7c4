import type { KafkaMessage } from '../../transport/kafka/client.js';
import type { Lease } from '../../transport/kafka/lease.js';
import { SIMULATED_HEADER } from '../../sources/simulator/settings.js';
import { decodeRecord } from '../../market/decode.js';
import type { End, MarketEvent, RawRecord } from '../../market/events.js';
import type { Config } from '../config/load-config.js';

export function recordOf(
  { value, offset, timestamp }: KafkaMessage,
  { topic, partition }: Lease,
): Required<RawRecord> {
  const place = `${topic}[${partition}]@${offset}`;
  return { type: 'record', text: value?.toString() ?? '', place, receivedAt: Number(timestamp) };
}

/** Made-up ticks must never come out as real readings. */
export function decodeMessage(
  { headers }: Pick<KafkaMessage, 'headers'>,
  record: RawRecord,
  { simulator, markets }: Config,
): Exclude<MarketEvent, End>[] {
  if (headers?.[SIMULATED_HEADER] === undefined || simulator) {
    return decodeRecord(record, markets).filter((event) => event.type !== 'end');
  }
  const reason = 'a simulated tick; add "simulator: {}" to the configuration to watch it';
  return [
    { type: 'unreadable', code: 'malformed', reason, place: record.place, text: record.text },
  ];
}
