import { InputError } from '../../../market/input-error.js';
import { bytesOf, decodeText, peek, readWhole, streamDecoder } from './bytes.js';
import { delimitedGrid } from './delimited.js';
import { FILE_LIMITS, type Grid } from './grid.js';
import { jsonGrid, ticksInArray } from './json.js';
import { type TickLine, tickLines } from './tick-lines.js';

export type OpenFile =
  | {
      readonly kind: 'ticks';
      readonly name: string;
      readonly lines: AsyncGenerator<TickLine[], void>;
    }
  | { readonly kind: 'tables'; readonly name: string; readonly grids: readonly Grid[] };

const HEAD_BYTES = 8_192;
const TICK_LINE = /^[ \t\ufeff]*(\[ *)?\{.*"(instrument|close)" *:/m;
const JSON_START = /^\s*(\{|\[\s*[{\]])/;
/** One document laid out over many lines. */
const JSON_SPREAD = /^\[?[ \t]*\{?[ \t]*[\r\n]/;
const JSON_ANSWER = /^(\{\s*"(status|Results|responseTime|message|data|meta)"|\[)/;
const XML_START = /^<([?!]|html|\w[^>]*xmlns)/i;

const OTHER_FORMATS: readonly (readonly [string, string])[] = [
  ['d0cf11e0', 'an old (.xls) or password-protected workbook; save it as xlsx or CSV'],
  ['25504446', 'a PDF; get the figures as CSV'],
  ['50415231', 'a Parquet file; export it as CSV'],
  ['28b52ffd', 'compressed with zstd; decompress it, or use gzip'],
  ['fd377a58', 'compressed with xz; decompress it, or use gzip'],
  ['425a68', 'compressed with bzip2; decompress it, or use gzip'],
];

/** Opens a file as what its content shows it to be, whatever its name. */
export async function openFile(path: string, sheet?: string): Promise<OpenFile> {
  const name = path === '-' ? 'stdin' : path;
  // A live pipe of ticks must not wait for a full head.
  const { head, chunks } = await peek(
    bytesOf(path, name),
    (seen) => seen.length >= HEAD_BYTES || /^\[?\{.*"market".*\n/.test(seen.toString()),
  );
  if (head.toString('hex', 0, 4) === '504b0304') {
    const bytes = await readWhole(chunks, name, FILE_LIMITS.tableBytes);
    const { workbookGrids } = await import('./workbook.js');
    return { kind: 'tables', name, grids: await workbookGrids(name, bytes, sheet) };
  }
  const start = streamDecoder(head)(head.subarray(0, HEAD_BYTES))
    .replace(/^\ufeff+/, '')
    .trimStart();
  if (isTickLines(start, path)) {
    return { kind: 'ticks', name, lines: tickLines(chunks, streamDecoder(head), name) };
  }
  const other = OTHER_FORMATS.find(([magic]) => head.toString('hex', 0, 4).startsWith(magic));
  if (other || start.includes('\0')) {
    await chunks.next().then(() => chunks.return());
    throw new InputError(
      `${name}: this is ${other?.[1] ?? 'not text in UTF-8, UTF-16 or a code page'}`,
    );
  }
  const textWithin = async (most: number): Promise<string> =>
    decodeText(await readWhole(chunks, name, most));
  if (JSON_START.test(start)) {
    const text = await textWithin(FILE_LIMITS.documentBytes);
    const lines = ticksInArray(name, text);
    return lines
      ? { kind: 'ticks', name, lines }
      : { kind: 'tables', name, grids: [jsonGrid(name, text)] };
  }
  if (XML_START.test(start)) {
    const { xmlGrid } = await import('./xml.js');
    const text = await textWithin(FILE_LIMITS.documentBytes);
    return { kind: 'tables', name, grids: [xmlGrid(name, text.trimStart())] };
  }
  return {
    kind: 'tables',
    name,
    grids: [delimitedGrid(name, await textWithin(FILE_LIMITS.tableBytes))],
  };
}

/** For files that can only be tables, such as lists of bonds. */
export async function openTables(path: string, sheet?: string): Promise<readonly Grid[]> {
  const file = await openFile(path, sheet);
  if (file.kind === 'tables') return file.grids;
  await file.lines.next().then(() => file.lines.return());
  throw new InputError(`${file.name}: expected a table, but this looks like a file of ticks`);
}

function isTickLines(start: string, path: string): boolean {
  const isJson = JSON_START.test(start);
  if (isJson && JSON_SPREAD.test(start)) return false;
  if (TICK_LINE.test(start) || /\.(jsonl|ndjson)(\.gz)?$/i.test(path)) return true;
  return isJson && !JSON_ANSWER.test(start);
}
