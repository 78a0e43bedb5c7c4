import { createHash } from 'node:crypto';
import { createReadStream, statSync } from 'node:fs';
import { readFiles, type ReadOptions } from '../sources/files/read-files.js';
import type { Input } from '../market/events.js';
import type { ReferenceData } from '../market/reference-data.js';

/** The files that a market warms up on. */
export interface History {
  /** Of their contents: another history gives another epoch. */
  readonly digest: string;
  /** The bonds and CPI found among them. */
  readonly reference: ReferenceData;
  /** From the start, each time that it is called. */
  read(): Promise<AsyncIterable<Input[]>>;
}

/** Reads the files now, so that a bad one stops the start. */
export async function openHistory(
  paths: readonly string[],
  options: ReadOptions,
  note: (text: string) => void,
): Promise<History> {
  const { inputs, reference, notes } = await readFiles(paths, options);
  for (const text of notes) note(text);
  const unread = [inputs];
  return {
    digest: await digestOfFiles(paths),
    reference,
    read: async () => unread.pop() ?? (await readFiles(paths, options)).inputs,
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
