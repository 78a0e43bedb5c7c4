import type { ReadingHints } from '../hints.js';

export type DecimalMark = NonNullable<ReadingHints['decimalMark']>;

const MISSING = /^(|\.+|[-–—]+|n\.?d\.?|n\.?\/?a\.?|nc|nan|null|none|#n\/a.*|#nv|\(null\))$/i;
/** Nearly every cell is one of these, and needs none of the checks below. */
const SIMPLE = /^-?\d+(\.\d+)?$/;
const PLAIN = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
/** One mark before exactly three digits: 1,234 and 1.234 are each read both ways. */
const EITHER = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
const GROUPED = {
  point: /^[+-]?[1-9]\d{0,2}((,\d{3})+|(,\d\d)+,\d{3})(\.\d*)?$/,
  comma: /^[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$/,
};
const LONGEST_NUMBER = 64;

export function isMissing(cell: string): boolean {
  return MISSING.test(cell);
}

/** Reads a number as people write it. `mark` decides only those that could be read both ways. */
export function parseNumber(cell: string, mark?: DecimalMark): number | undefined {
  if (cell.length > LONGEST_NUMBER) return undefined;
  if (mark !== 'comma' && SIMPLE.test(cell)) return Number(cell);
  const text = bare(cell);
  // With nothing to go by, a lone mark is a decimal one: no yield, price or index is in thousands.
  const used =
    (EITHER.test(text) ? mark : markOf(text)) ?? (text.includes(',') ? 'comma' : 'point');
  const digits = GROUPED[used].test(text)
    ? text.replaceAll(used === 'point' ? ',' : '.', '')
    : text;
  const plain = used === 'comma' ? digits.replace(',', '.') : digits;
  const value = PLAIN.test(plain) ? Number(plain) : NaN;
  return Number.isFinite(value) ? value : undefined;
}

/** The decimal mark that some of the cells prove, if none proves the other. */
export function provenMark(cells: Iterable<string>): DecimalMark | undefined {
  let proven: DecimalMark | undefined;
  for (const cell of cells) {
    if (proven === 'point' && SIMPLE.test(cell)) continue;
    const mark = cell.length > LONGEST_NUMBER ? undefined : markOf(bare(cell));
    if (mark && proven && mark !== proven) return undefined;
    proven ??= mark;
  }
  return proven;
}

export function readsBothWays(cell: string): boolean {
  return cell.length <= LONGEST_NUMBER && EITHER.test(bare(cell));
}

/** Multiplies by a power of ten with no binary residue, so that 0.0362 gives exactly 3.62. */
export function shifted(value: number, places: number): number {
  return places === 0 ? value : Number((value * 10 ** places).toPrecision(15));
}

function markOf(text: string): DecimalMark | undefined {
  if (EITHER.test(text) || !/^[+-]?[\d.,]*\d[.,]?(e[+-]?\d+)?$/i.test(text)) return undefined;
  if (GROUPED.point.test(text)) return 'point';
  if (GROUPED.comma.test(text) || text.includes(',')) return 'comma';
  return text.includes('.') ? 'point' : undefined;
}

/** Without its percent or currency sign and its spacing, and with an accountant's minus made plain. */
function bare(cell: string): string {
  return cell
    .replace(/\s*%$|\s*(US\$|USD|EUR|[$€])\s*/gi, '')
    .replace(/(?<=\d)[\s'’](?=\d{3}(?!\d))/g, '')
    .replace(/^[−–]/, '-')
    .replace(/^\((.*?)%?\)$|^([\d.,]+)-$/, '-$1$2');
}
