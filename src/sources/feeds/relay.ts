import { encodeEvent } from '../../market/decode.js';
import type { Tick } from '../../market/events.js';
import { InputError } from '../../market/input-error.js';
import type { Markets } from '../../market/market.js';
import { type Rejection, rejectionOf } from '../../monitor/rejection.js';
import type { NewRecord } from '../../transport/log.js';
import { createMapping, type ForeignRecord } from './mapping.js';
import type { FeedRecord } from './registry/frames.js';
import type { FeedSettings } from './settings.js';

export interface Relayed {
  /** For the ticks topic: one snapshot for each market in the message. */
  readonly ticks: NewRecord[];
  readonly rejections: Rejection[];
  /** Symbols that the feed does not map. */
  readonly ignored: string[];
  /** Its newest tick, by which it is merged with other partitions' messages. */
  newest?: { readonly market: string; readonly time: number };
}

/** `source` names the topic and partition, as a claim does. */
export type Relay = (message: FeedRecord, source: string) => Relayed;

/** Turns the messages of a user's topic into our ticks, keyed by market. It does no I/O. */
export function createRelay(
  feed: FeedSettings,
  markets: Markets,
  ownTopics: readonly string[],
): Relay {
  if (ownTopics.includes(feed.topic)) {
    throw new InputError(`feed ${feed.topic}: that is one of the monitor's own topics`);
  }
  const map = createMapping(feed, markets);
  return (message, source) => {
    const record = foreignRecord(message, source);
    const relayed: Relayed = { ticks: [], rejections: [], ignored: [] };
    if (!record) return relayed;

    const byMarket = new Map<string, Tick[]>();
    for (const mapped of map(record)) {
      if (mapped.type === 'ignored') {
        relayed.ignored.push(mapped.symbol);
      } else if (mapped.type === 'unreadable') {
        relayed.rejections.push(rejectionOf(mapped));
      } else if (mapped.type === 'tick') {
        const { market, tick } = mapped;
        if (tick.time > (relayed.newest?.time ?? -Infinity))
          relayed.newest = { market, time: tick.time };
        const ticks = byMarket.get(mapped.market) ?? [];
        ticks.push(mapped.tick);
        byMarket.set(mapped.market, ticks);
      }
    }
    for (const [market, ticks] of byMarket) {
      const value = encodeEvent({ type: 'snapshot', market, ticks, place: record.place });
      relayed.ticks.push({ key: market, value });
    }
    return relayed;
  };
}

/** Undefined for a tombstone, which only deletes a key. */
export function foreignRecord(
  { key, value, time, offset, fault }: FeedRecord,
  source: string,
): ForeignRecord | undefined {
  if (value === null) return undefined;
  const place = `${source}@${offset}`;
  return { key: key?.toString(), text: value.toString(), timestamp: time, place, fault };
}
