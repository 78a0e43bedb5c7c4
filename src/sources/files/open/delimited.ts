import { CsvError, parse } from 'csv-parse/sync';
import { InputError } from '../../../market/input-error.js';
import { LIMITS } from '../../../market/limits.js';
import { checkShape, type Grid, type Row, tooLarge } from './grid.js';

/** The comma comes last, since a file with another delimiter may have one in every number. */
const DELIMITERS = ['\t', ';', '|', ','];
const SAMPLE_LENGTH = 200_000;

/** Reads CSV and its kin, finding the delimiter. With none, runs of spaces divide the cells. */
export function delimitedGrid(name: string, content: string): Grid {
  let text = content.includes('\r') ? content.replace(/\r+\n|\r/g, '\n') : content;
  const lineCount = countLines(name, text);
  const declared = /^"?sep=(.)"?\n/i.exec(text);
  if (declared) text = text.slice(declared[0].length - 1);
  const delimiter = declared?.[1] ?? delimiterOf(text);
  if (delimiter === ' ') text = text.replace(/^[ \t]+/gm, '').replace(/[ \t]+/g, ' ');
  let cellCount = lineCount;
  for (let at = text.indexOf(delimiter); at >= 0; at = text.indexOf(delimiter, at + 1)) {
    checkShape(name, 0, 0, ++cellCount);
  }

  const rows: Row[] = [];
  const keep = (record: string[], { lines }: { lines: number }): null => {
    checkShape(name, 0, record.length, 0);
    const cells = record.map(tidied);
    if (cells.some((cell) => cell !== '')) {
      rows.push({ line: lines, cells, unterminated: lines === lineCount });
    }
    return null;
  };
  try {
    parse(text, {
      delimiter,
      record_delimiter: '\n',
      relax_column_count: true,
      relax_quotes: true,
      skip_empty_lines: true,
      on_record: keep,
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const line = (rows.at(-1)?.line ?? 0) + 1;
    throw new InputError(`${name}:${line}: a quotation mark is opened and never closed`);
  }
  return { name, prefix: `${name}:`, rows, delimiter };
}

/** Drops what spreadsheets and people put round a value: spaces, `="..."`, quotes and an apostrophe. */
function tidied(cell: string): string {
  const text = cell.trim();
  if (!/^["'=\u200b]/.test(text)) return text;
  return text.replace(/^=?"(.*)"$|^'(.*?)'?$|^\u200b+(.*)$/s, '$1$2$3').trim();
}

/** Refuses endless lines before the parser builds them. */
function countLines(name: string, text: string): number {
  let count = 0;
  for (let start = 0; start <= text.length; count++) {
    const found = text.indexOf('\n', start);
    const end = found < 0 ? text.length : found;
    if (end - start > LIMITS.recordLength) {
      throw tooLarge(`${name}:${count + 1}`, `${LIMITS.recordLength} characters in a line`);
    }
    checkShape(name, count, 0, 0);
    start = end + 1;
  }
  return count;
}

function delimiterOf(text: string): string {
  const lines = text
    .slice(0, SAMPLE_LENGTH)
    .split('\n', 300)
    .map((line) => line.replace(/"[^"]*"/g, 'x').trim())
    .filter((line) => line !== '' && !line.startsWith('#'));
  const counts = DELIMITERS.map((mark) => lines.filter((line) => line.includes(mark)).length);
  const most = Math.max(...counts);
  if (most === 0 || most < lines.length / 4) return ' ';
  return DELIMITERS[counts.findIndex((count) => count > most / 2)];
}
