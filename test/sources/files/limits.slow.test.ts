import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { cli, scratchFile } from '../../support/cli.js';
import { workbook } from '../../support/files.js';

const MB = 2 ** 20;
const HEADER = 'date,real-zero:5y\n';
const capped = (megabytes) => ({ env: { NODE_OPTIONS: `--max-old-space-size=${megabytes}` } });
const repeated = (text, bytes) => Buffer.alloc(bytes - (bytes % text.length), text);
/** Gzip members may follow one another, so this unpacks to a gigabyte without our making one. */
const bomb = (start, text) =>
  Buffer.concat([gzipSync(start), ...Array(1024).fill(gzipSync(repeated(text, MB)))]);

function understated(zip) {
  const bytes = Buffer.from(zip);
  const entry = bytes.lastIndexOf('PK\x01\x02', undefined, 'latin1');
  bytes.writeUInt32LE(1_000, entry + 24);
  return bytes;
}

test.each([
  [
    'a file too large',
    () => HEADER + repeated('2008-11-21,3.62\n', 65 * MB),
    '64 MB once decompressed',
  ],
  [
    'a gzip bomb of rows',
    () => bomb(HEADER, '2008-11-21,3.62\n'),
    /64 MB once decompressed|500 times/,
  ],
  [
    'a gzip bomb of one tick',
    () => bomb('{"market":"us","instrument":"', 'x'),
    '500 times its size',
  ],
  ['too many rows', () => HEADER + '1,2\n'.repeat(600_000), '500000 rows'],
  ['too many empty lines', () => HEADER + '\n'.repeat(60 * MB), '500000 rows'],
  ['too many columns', () => HEADER + ','.repeat(6_000), '5000 columns'],
  ['too many cells', () => HEADER + `${'10,'.repeat(4_000)}\n`.repeat(4_000), '4000000 cells'],
  ['an endless line', () => HEADER + ','.repeat(30 * MB), '1000000 characters in a line'],
  [
    'an endless quotation',
    () => `${HEADER}"${repeated(`${'x'.repeat(999)}\n`, 60 * MB)}`,
    'a quotation mark',
  ],
  [
    'an endless row of quoted lines',
    () => HEADER.repeat(300) + repeated(`"\n"${','.repeat(997)}`, 60 * MB),
    '4000000 cells',
  ],
  ['JSON nested without end', () => `{"data":${'['.repeat(20 * MB)}`, 'nested 16 deep'],
  ['JSON of empty records', () => `{"data":[${'{},'.repeat(10 * MB)}{}]}`, '500000 rows'],
  ['JSON of bare numbers', () => `{"data":[${'1,'.repeat(15 * MB)}1]}`, '4000000 cells'],
  ['XML nested without end', () => `<?xml?><feed>${'<a>'.repeat(100_000)}</feed>`, 'damaged XML'],
  ['XML of empty elements', () => `<?xml?><feed>${'<a/>'.repeat(7 * MB)}</feed>`, 'elements'],
  ['a workbook bomb', () => workbook({ a: ' '.repeat(40 * MB) }), '32 MB once decompressed'],
  [
    'one that lies about its size',
    () => understated(workbook({ a: ' '.repeat(40 * MB) })),
    /damaged workbook|empty/,
  ],
  [
    'a cell in the far corner',
    () => workbook({ a: '<row r="400000"><c r="ZZ400000"><v>1</v></c></row>' }),
    '4000000 cells',
  ],
  [
    'a garbled address',
    () => workbook({ a: '<row r="1"><c r="datecpi1"><v>1</v></c></row>' }),
    'damaged workbook',
  ],
  [
    'a row numbered 1e9',
    () => workbook({ a: '<row r="1e9"><c r="A1"><v>1</v></c></row>' }),
    'damaged workbook',
  ],
  [
    'a sheet of unnumbered cells',
    () => workbook({ a: `<row>${'<c/>'.repeat(7 * MB)}</row>` }),
    /cells|elements/,
  ],
])('%s is refused within a 256 MB heap', async (_, content, limit) => {
  const { code, stderr } = await cli(['replay', scratchFile('large', content())], capped(256));
  expect(stderr).toMatch(limit);
  expect(code).toBe(2);
});

test('a file of ticks far larger than the heap streams through', async () => {
  const day = Array.from({ length: 1_000 }, (_, index) =>
    JSON.stringify({
      time: 1_227_200_000_000 + index,
      market: 'us',
      instrument: 'real-zero:5y',
      value: 2,
      note: `${index}`.repeat(300),
    }),
  );
  const file = Buffer.concat(Array(200).fill(gzipSync(`${day.join('\n')}\n`)));
  const { code, stdout } = await cli(['replay', scratchFile('ticks', file), '--json'], capped(48));
  expect([code, JSON.parse(stdout).step]).toEqual([0, '2008-11-20']);
});
