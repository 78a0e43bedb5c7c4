import { encodeEvent } from '../../market/decode.js';
import type { Tick } from '../../market/events.js';
import { InputError } from '../../market/input-error.js';
import type { Markets } from '../../market/market.js';
import { type Rejection, rejectionOf } from '../../monitor/rejection.js';
import type { KafkaMessage } from '../../transport/kafka/client.js';
import type { OutgoingRecord } from '../../transport/kafka/producer.js';
import type { TopicNames } from '../../transport/kafka/settings.js';
import { createMapping, type ForeignRecord } from './mapping.js';
import type { FeedSettings } from './settings.js';

export interface Relayed {
  /** For the ticks topic: one snapshot for each market in the message. */
  readonly ticks: OutgoingRecord[];
  readonly rejections: Rejection[];
  /** Symbols that the feed does not map. */
  readonly ignored: string[];
}

export type Relay = (message: KafkaMessage, partition: number) => Relayed;

/** Turns the messages of a user's topic into our ticks, keyed by market. It does no I/O. */
export function createRelay(feed: FeedSettings, markets: Markets, topics: TopicNames): Relay {
  if (Object.values(topics).includes(feed.topic)) {
    throw new InputError(`feed ${feed.topic}: that is one of the monitor's own topics`);
  }
  const map = createMapping(feed, markets);
  return (message, partition) => {
    const record = foreignRecord(feed.topic, partition, message);
    const relayed: Relayed = { ticks: [], rejections: [], ignored: [] };
    if (!record) return relayed;

    const byMarket = new Map<string, Tick[]>();
    for (const mapped of map(record)) {
      if (mapped.type === 'ignored') {
        relayed.ignored.push(mapped.symbol);
      } else if (mapped.type === 'unreadable') {
        relayed.rejections.push(rejectionOf(mapped));
      } else if (mapped.type === 'tick') {
        const ticks = byMarket.get(mapped.market) ?? [];
        ticks.push(mapped.tick);
        byMarket.set(mapped.market, ticks);
      }
    }
    for (const [market, ticks] of byMarket) {
      const value = encodeEvent({ type: 'snapshot', market, ticks, place: record.place });
      relayed.ticks.push({ topic: topics.ticks, key: market, value });
    }
    return relayed;
  };
}

/** Undefined for a tombstone, which only deletes a key. */
export function foreignRecord(
  topic: string,
  partition: number,
  { key, value, timestamp, offset }: KafkaMessage,
): ForeignRecord | undefined {
  if (value === null) return undefined;
  const place = `${topic}[${partition}]@${offset}`;
  return { key: key?.toString(), text: value.toString(), timestamp: Number(timestamp), place };
}
