import type { ForeignRecord, Mapped } from '../../adapters/feeds/mapping.js';
import { formatDay } from '../../market/dates.js';
import { decodeRecord, encodeEvent } from '../../market/decode.js';
import type { MarketEvent } from '../../market/events.js';
import type { Markets } from '../../market/market.js';
import type { Finding } from './finding.js';

export interface Outcome {
  readonly kind: 'read' | 'rejected' | 'ignored';
  readonly text: string;
}

export type SampleReader = (record: ForeignRecord) => Outcome[];

const SHOWN_CHARACTERS = 300;

/** How the monitor would read a record of our own ticks. */
export function tickReader(markets: Markets): SampleReader {
  return ({ text, place, timestamp: receivedAt }) =>
    decodeRecord({ type: 'record', text, place, receivedAt }, markets).flatMap(outcomesOf);
}

/** How a feed's record would be relayed, and then read, had it arrived at its own timestamp. */
export function feedReader(
  map: (record: ForeignRecord) => Mapped[],
  markets: Markets,
): SampleReader {
  const readTicks = tickReader(markets);
  return (record) =>
    map(record).flatMap((mapped): Outcome[] => {
      if (mapped.type === 'unreadable') return outcomesOf(mapped);
      if (mapped.type === 'filtered') return [{ kind: 'ignored', text: 'ignored by "where"' }];
      if (mapped.type === 'ignored') {
        return [{ kind: 'ignored', text: `ignored: ${mapped.symbol} is not among the symbols` }];
      }
      const { market, tick, symbol } = mapped;
      const text = encodeEvent({ type: 'snapshot', market, ticks: [tick], place: record.place });
      // A producer may leave the timestamp unset.
      const timestamp = record.timestamp > 0 ? record.timestamp : Date.now();
      return readTicks({ ...record, text, timestamp }).map((outcome) => ({
        ...outcome,
        text: `${symbol} -> ${outcome.text}`,
      }));
    });
}

function outcomesOf(event: MarketEvent): Outcome[] {
  switch (event.type) {
    case 'unreadable':
      return [{ kind: 'rejected', text: `rejected: ${event.reason}` }];
    case 'close':
      return [{ kind: 'read', text: `${event.market} close of ${formatDay(event.day)}` }];
    case 'snapshot':
      return event.ticks.map(({ time, instrument, value }) => ({
        kind: 'read',
        text: `${event.market} ${instrument.id} = ${value} at ${new Date(time).toISOString()}`,
      }));
    case 'end':
      return [];
  }
}

/** It fails when nothing could be read and something was refused: then the settings are wrong. */
export function judgeSamples(
  records: readonly ForeignRecord[],
  read: SampleReader,
): Omit<Finding, 'subject'> {
  if (records.length === 0) return { status: 'warning', detail: 'it holds no message yet' };
  const outcomes = records.map(read);
  const [good, rejected, ignored] = (['read', 'rejected', 'ignored'] as const).map(
    (kind) => outcomes.flat().filter((outcome) => outcome.kind === kind).length,
  );
  const doubtful = good === 0 || rejected > 0;
  return {
    status: good === 0 && rejected > 0 ? 'failed' : doubtful ? 'warning' : 'ok',
    detail: `in its last ${records.length} message(s): ${good} read, ${rejected} rejected, ${ignored} ignored`,
    samples: records.map(({ place, text }, index) => ({
      place,
      text: text.length > SHOWN_CHARACTERS ? `${text.slice(0, SHOWN_CHARACTERS)}...` : text,
      outcomes: outcomes[index].map((outcome) => outcome.text),
    })),
  };
}
