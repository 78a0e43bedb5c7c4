import { createHash } from 'node:crypto';
import { createReadStream, statSync } from 'node:fs';
import { eventsIn } from '../pipeline/pipeline.js';
import { readFiles, type ReadOptions } from '../sources/files/read-files.js';
import { formatDay } from '../market/dates.js';
import type { Input, MarketEvent } from '../market/events.js';
import { createMarkets, marketNamed, type Markets } from '../market/market.js';
import type { ReferenceData } from '../market/reference-data.js';

/** The files that a market warms up on. */
export interface HistoryFiles {
  /** A hash of their contents. A different history gives a different epoch. */
  readonly digest: string;
  /** The bonds and CPI found among them. */
  readonly reference: ReferenceData;
  /** Reads them from the beginning each time that it is called. */
  read(): Promise<AsyncIterable<MarketEvent[]>>;
}

/** Reads the files now, so that a bad one stops the start. */
export async function openHistory(
  paths: readonly string[],
  options: ReadOptions,
  note: (text: string) => void,
): Promise<HistoryFiles> {
  const { inputs, reference, notes } = await readFiles(paths, options);
  for (const text of notes) note(text);
  const unread = [inputs];
  return {
    digest: await digestOfFiles(paths),
    reference,
    async read() {
      const batches = unread.pop() ?? (await readFiles(paths, options)).inputs;
      return pastEvents(batches, options.markets ?? createMarkets(), Date.now());
    },
  };
}

async function* pastEvents(
  batches: AsyncIterable<Input[]>,
  markets: Markets,
  now: number,
): AsyncGenerator<MarketEvent[]> {
  for await (const batch of batches) {
    yield batch
      .flatMap((input) => eventsIn(input, markets))
      .map((event) => refusedIfFuture(event, markets, now));
  }
}

/** Live ticks up to the end of history are skipped, so one mistyped year would silence the monitor. */
function refusedIfFuture(event: MarketEvent, markets: Markets, now: number): MarketEvent {
  if (event.type !== 'snapshot' && event.type !== 'close') return event;
  if (event.type === 'snapshot' && event.ticks.every(({ time }) => time <= now)) return event;
  const market = marketNamed(event.market, markets);
  const day =
    event.type === 'close'
      ? event.day
      : market.dayOf(Math.max(...event.ticks.map(({ time }) => time)));
  if (day <= market.dayOf(now)) return event;
  const reason = `dated ${formatDay(day)}, which is in the future`;
  return { type: 'unreadable', code: 'future', reason, place: event.place, market: market.name };
}

export async function digestOfFiles(paths: readonly string[]): Promise<string> {
  const hash = createHash('sha256');
  for (const path of paths) {
    // A pipe can be read only once, and what it holds is new each time.
    if (!statSync(path, { throwIfNoEntry: false })?.isFile()) hash.update(String(Date.now()));
    else for await (const chunk of createReadStream(path)) hash.update(chunk as Buffer);
  }
  return hash.digest('hex');
}
