import { isUtf8 } from 'node:buffer';
import { createReadStream } from 'node:fs';
import { pipeline, Readable } from 'node:stream';
import { StringDecoder } from 'node:string_decoder';
import { createGunzip } from 'node:zlib';
import { InputError, messageOf } from '../../../market/input-error.js';
import { FILE_LIMITS, tooManyBytes } from './grid.js';

export type Chunks = AsyncGenerator<Buffer, void>;

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'no such file',
  EISDIR: 'this is a folder; name the files in it',
  EACCES: 'permission to read it was denied',
  Z_BUF_ERROR: 'the gzip data is cut short',
  Z_DATA_ERROR: 'the gzip data is damaged',
};

/** The bytes of a file, or of standard input for `-`, gunzipped if need be. */
export async function* bytesOf(path: string, name: string): Chunks {
  try {
    const stream = path === '-' ? process.stdin : createReadStream(path);
    const { head, chunks } = await peek(stream[Symbol.asyncIterator](), (seen) => seen.length > 1);
    yield* head[0] === 0x1f && head[1] === 0x8b ? gunzipped(chunks, name) : chunks;
  } catch (error) {
    if (error instanceof InputError) throw error;
    const cause = CAUSES[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error);
    throw new InputError(`${name}: ${cause}`);
  }
}

/** The start of a stream, and the whole of it still to be read. */
export async function peek(
  source: AsyncIterator<Buffer>,
  isEnough: (head: Buffer) => boolean,
): Promise<{ head: Buffer; chunks: Chunks }> {
  let head: Buffer = Buffer.alloc(0);
  while (!isEnough(head)) {
    const next = await source.next();
    if (next.done) break;
    head = Buffer.concat([head, next.value]);
  }
  async function* replayed(): Chunks {
    try {
      yield head;
      for (let next = await source.next(); !next.done; next = await source.next()) yield next.value;
    } finally {
      await source.return?.();
    }
  }
  return { head, chunks: replayed() };
}

export async function readWhole(chunks: Chunks, name: string, most: number): Promise<Buffer> {
  const parts: Buffer[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    if (size > most) throw tooManyBytes(name, most);
    parts.push(chunk);
  }
  return Buffer.concat(parts);
}

async function* gunzipped(chunks: Chunks, name: string): Chunks {
  const gunzip = createGunzip({ chunkSize: 65_536 });
  // A failure on either side also ends the loop below.
  pipeline(Readable.from(chunks), gunzip, () => undefined);
  let size = 0;
  for await (const chunk of gunzip as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > FILE_LIMITS.tableBytes && size > FILE_LIMITS.expansion * gunzip.bytesWritten) {
      throw new InputError(
        `${name}: gzip data may grow to ${FILE_LIMITS.expansion} times its size`,
      );
    }
    yield chunk;
  }
}

type Decode = (chunk: Buffer) => string;

/** Decodes a stream in the Unicode encoding that its first bytes show. */
export function streamDecoder(head: Buffer): Decode {
  const wide = wideEncodingOf(head);
  if (wide) {
    const decoder = new TextDecoder(wide);
    return (chunk) => decoder.decode(chunk, { stream: true });
  }
  const decoder = new StringDecoder('utf8');
  return (chunk) => decoder.write(chunk);
}

/** Dates and figures are the same in every legacy code page, so which one it is never matters. */
export function decodeText(bytes: Buffer): string {
  const isUnicode = wideEncodingOf(bytes) !== undefined || isUtf8(bytes);
  const text = isUnicode ? streamDecoder(bytes)(bytes) : bytes.toString('latin1');
  // Files joined end to end have byte-order marks inside, and DOS ends a file with Ctrl-Z.
  return text.replaceAll('\ufeff', '').replaceAll('ï»¿', '').replaceAll('\x1a', '');
}

function wideEncodingOf([first, second]: Buffer): string | undefined {
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return 'utf-16be';
  return undefined;
}
