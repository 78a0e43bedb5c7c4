import { createHash } from 'node:crypto';
import { createReadStream, statSync } from 'node:fs';
import { pastEvents } from '../pipeline/past-events.js';
import { readFiles, type ReadOptions } from '../sources/files/read-files.js';
import type { MarketEvent } from '../market/events.js';
import { createMarkets } from '../market/market.js';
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

export async function digestOfFiles(paths: readonly string[]): Promise<string> {
  const hash = createHash('sha256');
  for (const path of paths) {
    // A pipe can be read only once, and what it holds is new each time.
    if (!statSync(path, { throwIfNoEntry: false })?.isFile()) hash.update(String(Date.now()));
    else for await (const chunk of createReadStream(path)) hash.update(chunk as Buffer);
  }
  return hash.digest('hex');
}
