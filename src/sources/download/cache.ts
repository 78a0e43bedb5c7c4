import { existsSync } from 'node:fs';
import { mkdir, open, readFile, rename, rm } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, isAbsolute, join } from 'node:path';
import { InputError } from '../../market/input-error.js';
import { readGrid } from '../files/formats/recognise.js';
import { delimitedGrid } from '../files/open/delimited.js';
import { contextOf } from '../files/read-files.js';
import { type Dataset, HISTORY, type Records } from './datasets.js';

/** Part of the folder's name, so that releases with different layouts never read each other's files. */
const CACHE_VERSION = 1;

export function cacheFolder(): string {
  const given = process.env.XDG_CACHE_HOME ?? '';
  const root = isAbsolute(given) ? given : join(homedir(), '.cache');
  return join(root, 'deflation-monitor', `history-v${CACHE_VERSION}`);
}

/** The downloaded yields, CPI and TIPS terms, for `readFiles`. None until there are yields. */
export function downloadedFiles(folder = cacheFolder()): string[] {
  const present = HISTORY.filter(({ file }) => existsSync(join(folder, file)));
  const hasYields = present.some(({ key }) => key === 'date');
  return hasYields ? present.map(({ file }) => join(folder, file)) : [];
}

/** What a cached file holds: nothing if there is none, and undefined if it is damaged. */
export async function loadRecords(folder: string, dataset: Dataset): Promise<Records | undefined> {
  const path = join(folder, dataset.file);
  if (!existsSync(path)) return new Map();
  const context = contextOf({});
  try {
    readGrid(delimitedGrid(path, await readFile(path, 'utf8')), context);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
  return context.found.faults.length > 0 ? undefined : dataset.recordsOf(context.found);
}

/** Replaces the file in one step, so that neither a reader nor a crash meets half of it. */
export async function saveRecords(
  folder: string,
  dataset: Dataset,
  records: Records,
): Promise<void> {
  const sorted = [...records].sort(([a], [b]) => (a < b ? -1 : 1));
  const columns = [...new Set(sorted.toReversed().flatMap(([, cells]) => Object.keys(cells)))];
  const lines = [
    [dataset.key, ...columns],
    ...sorted.map(([key, cells]) => [key, ...columns.map((column) => cells[column] ?? '')]),
  ];
  const path = join(folder, dataset.file);
  const draft = `${path}.${process.pid}.part`;
  await mkdir(dirname(path), { recursive: true });
  const file = await open(draft, 'w');
  try {
    await file.writeFile(lines.map((cells) => `${cells.join(',')}\n`).join(''));
    await file.sync();
    await file.close();
    await rename(draft, path);
  } finally {
    await file.close();
    await rm(draft, { force: true });
  }
}
