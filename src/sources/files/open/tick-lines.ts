import type { RawRecord, Unreadable } from '../../../market/events.js';
import { LIMITS } from '../../../market/limits.js';
import type { Chunks } from './bytes.js';

export type TickLine = RawRecord | Unreadable;

/** A file of ticks in batches of lines. It holds one chunk and one line at most. */
export async function* tickLines(
  chunks: Chunks,
  decode: (chunk: Buffer) => string,
  name: string,
): AsyncGenerator<TickLine[], void> {
  let line = 0;
  let unfinished = '';
  let skipping = false;
  let afterReturn = false;
  for await (const chunk of chunks) {
    let text = decode(chunk);
    if (afterReturn && text.startsWith('\n')) text = text.slice(1);
    afterReturn = text.endsWith('\r');
    const lines = text.includes('\r') ? text.split(/\r\n?|\n/) : text.split('\n');
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop() ?? '';

    const batch: TickLine[] = [];
    for (const whole of lines) {
      line++;
      if (skipping) skipping = false;
      else if (!isBlank(whole))
        batch.push({ type: 'record', text: whole, place: `${name}:${line}` });
    }
    if (!skipping && unfinished.length > LIMITS.recordLength) {
      const reason = `a record may have ${LIMITS.recordLength} characters; this has more`;
      batch.push({ type: 'unreadable', code: 'limit', reason, place: `${name}:${line + 1}` });
      skipping = true;
    }
    if (skipping) unfinished = '';
    if (batch.length > 0) yield batch;
  }
  if (!isBlank(unfinished))
    yield [{ type: 'record', text: unfinished, place: `${name}:${line + 1}` }];
}

function isBlank(line: string): boolean {
  return !line.startsWith('{') && line.trim() === '';
}
