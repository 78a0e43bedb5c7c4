import { join } from 'node:path';
import { type Day, MS_PER_DAY } from '../../market/dates.js';
import { InputError, messageOf } from '../../market/input-error.js';
import { readGrid } from '../files/formats/recognise.js';
import type { Grid } from '../files/open/grid.js';
import { contextOf } from '../files/read-files.js';
import { cacheFolder, loadRecords, saveRecords } from './cache.js';
import { CPI, type Dataset, type Records } from './datasets.js';
import { type Patience, request, USUAL_PATIENCE } from './request.js';
import { FITTED_SOURCES, type Get, type Part, SOURCES } from './sources.js';

export { downloadedFiles } from './cache.js';

/** The Treasury's real yields start then. */
export const FIRST_YEAR = 2003;
/** After this many in a row, a service is taken to be down. */
const MOST_FAILURES = 2;
/** Publishers' files have the odd bad row, such as a holiday of zeros. More than this is a broken file. */
const MOST_BAD_SHARE = 0.02;

export interface DownloadOptions {
  readonly since?: number;
  /** Also gets the Federal Reserve's fitted zero-coupon curves. */
  readonly fitted?: boolean;
  /** An address that serves every publisher's paths, in place of their own hosts. */
  readonly mirror?: string;
  readonly folder?: string;
  readonly today?: Day;
  readonly patience?: Partial<Patience>;
  readonly signal?: AbortSignal;
  readonly onProgress?: (done: number, total: number, detail: string) => void;
}

export interface CachedFile {
  readonly title: string;
  readonly path: string;
  readonly rows: number;
  readonly added: number;
  /** The first and last day or month, where the rows are dated. */
  readonly span?: readonly [string, string];
}

export interface Downloaded {
  readonly files: CachedFile[];
  /** A sentence for each part that could not be had. What was cached of it stands. */
  readonly failures: string[];
  readonly notes: string[];
}

/** Brings the cache up to date, asking only for what it lacks and for the newest part. */
export async function download(options: DownloadOptions = {}): Promise<Downloaded> {
  const { folder = cacheFolder(), today = Math.floor(Date.now() / MS_PER_DAY), signal } = options;
  const patience = { ...USUAL_PATIENCE, ...options.patience };
  const get: Get = (asked) =>
    request({ ...asked, url: mirrored(asked.url, options.mirror) }, patience, signal);
  const result: Downloaded = { files: [], failures: [], notes: [] };

  const plans = [];
  for (const { dataset, parts } of options.fitted ? [...SOURCES, ...FITTED_SOURCES] : SOURCES) {
    const cached = await loadRecords(folder, dataset);
    if (!cached)
      result.notes.push(`${join(folder, dataset.file)} is damaged, so it is fetched afresh`);
    const records = cached ?? (new Map() as Records);
    plans.push({ dataset, records, parts: parts(records, options.since ?? FIRST_YEAR, today) });
  }
  const total = plans.reduce((sum, { parts }) => sum + parts.length, 0);
  let done = 0;

  for (const { dataset, records, parts } of plans) {
    const before = records.size;
    let failuresInARow = 0;
    for (const [index, part] of parts.entries()) {
      const title = `${dataset.title} ${part.label}`.trim();
      options.onProgress?.(done + index, total, title);
      if (failuresInARow === MOST_FAILURES) {
        result.failures.push(`${title} and earlier: not tried`);
        break;
      }
      let fetched: Records;
      try {
        const note = (text: string): number => result.notes.push(`${title}: ${text}`);
        fetched = await part.fetch(get, (grid) => checked(grid, dataset, part, records, note));
      } catch (error) {
        signal?.throwIfAborted();
        result.failures.push(`${title}: ${messageOf(error)}`);
        failuresInARow++;
        continue;
      }
      failuresInARow = 0;
      if (mergeInto(records, fetched, dataset)) await saveRecords(folder, dataset, records);
    }
    done += parts.length;
    const keys = [...records.keys()].sort();
    if (keys.length === 0) continue;
    result.files.push({
      title: dataset.title,
      path: join(folder, dataset.file),
      rows: keys.length,
      added: keys.length - before,
      span: dataset.key === 'cusip' ? undefined : [keys[0], keys[keys.length - 1]],
    });
  }
  options.onProgress?.(total, total, '');
  return result;
}

function mirrored(url: URL, mirror?: string): URL {
  return mirror ? new URL(mirror.replace(/\/+$/, '') + url.pathname + url.search) : url;
}

/** Reads an answer as any file is read, and throws unless it is what was asked for, and whole. */
function checked(
  grid: Grid,
  dataset: Dataset,
  part: Part,
  cached: Records,
  note: (text: string) => void,
): Records {
  const context = contextOf({});
  readGrid(grid, context);
  const records: Records = new Map(
    [...dataset.recordsOf(context.found)].filter(([key]) => part.covers(key)),
  );
  const faults = context.found.faults.map(({ event }) => `${event.place}: ${event.reason}`);
  if (
    faults.length > Math.max(1, MOST_BAD_SHARE * records.size) ||
    (faults.length > 0 && grid.rows.at(-1)?.unterminated)
  ) {
    throw new InputError(faults[0]);
  }
  if (records.size === 0) throw new InputError(`${grid.name} holds none of what was asked for`);
  const [end, cachedEnd = ''] = [records, cached].map((rows) =>
    [...rows.keys()].filter(part.covers).sort().at(-1),
  );
  if (dataset.key !== 'cusip' && end !== undefined && end < cachedEnd) {
    throw new InputError(`${grid.name} ends at ${end}, but the cache already runs to ${cachedEnd}`);
  }
  for (const fault of faults) note(`left out of ${fault}`);
  return records;
}

/** Adds and revises, but never removes. Says whether anything changed. */
function mergeInto(records: Records, fetched: Records, dataset: Dataset): boolean {
  let changed = false;
  for (const [key, cells] of fetched) {
    const old = records.get(key);
    // TIPS follow the CPI as first published, whatever its later corrections.
    if (old && dataset === CPI) continue;
    changed ||= Object.entries(cells).some(([column, value]) => old?.[column] !== value);
    records.set(key, { ...old, ...cells });
  }
  return changed;
}
