import { Writable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { BatchedWriter } from '../../../src/cli/terminal/print-stream.js';
import { csvLine } from '../../../src/analysis/csv.js';
import { describeRejection } from '../../../src/cli/terminal/rejections.js';

test('CSV keeps text from running as a formula, and numbers as numbers', () => {
  const line = csvLine([
    '=1+1',
    '@SUM(A1)',
    '+x',
    '-x',
    ' =2',
    '\t=3',
    'a,"b"\nc',
    'x;=4',
    -0.5,
    true,
    undefined,
  ]);
  expect(parse(line)).toEqual([
    ["'=1+1", "'@SUM(A1)", "'+x", "'-x", "' =2", "'\t=3", 'a,"b"\nc', 'x;=4', '-0.5', 'true', ''],
  ]);
  expect(line).toContain('"x;=4"');
});

test("a rejection cannot send a terminal a user's control codes", () => {
  const text = describeRejection({
    schema: 1,
    code: 'malformed',
    place: 'a:1',
    reason: 'not JSON: \x1b[2J\x9b',
  });
  expect(text).toBe('a:1: not JSON: \\x1b[2J\\x9b (malformed)');
});

test('the writer makes one write of many, and waits for a slow reader', async () => {
  const writes = [];
  const writer = new BatchedWriter(
    new Writable({
      highWaterMark: 2,
      write: (chunk, _, done) => writes.push([String(chunk), done]),
    }),
  );
  for (const text of 'abc') writer.write(text);
  let flushed = false;
  const flushing = writer.flush().then(() => (flushed = true));
  await nextTurn();
  expect([writes.map(([text]) => text), flushed]).toEqual([['abc'], false]);
  writes[0][1]();
  await flushing;
});
