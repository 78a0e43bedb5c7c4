import { InputError } from '../../../market/input-error.js';
import { parseNumber } from '../cells/numbers.js';
import { inFull } from '../contents.js';
import type { Row } from '../open/grid.js';
import { cellOf, type Table, textOfRow } from '../table.js';

/** A scale as a sentence gives it. "$512 million" is a figure, and no scale. */
const IN_WORDS: readonly (readonly [RegExp, number])[] = [
  [/(?<!\d ?)billions?\b/i, 1e9],
  [/(?<!\d ?)millions?\b|(?<![\d,.])000,000s?\b|(?<=(\$|usd|\bin|\() ?)(mm|mn|mio|mln)\b/i, 1e6],
  [
    /(?<!\d ?)thousands?\b|(?<![\d,.:/-])000('?s)?\b(?![,.]\d)|\b1,?000'?s\b|\b(x|in|of|per) ?\$? ?1,?000\b(?![,.]\d)|(?<=(\$|usd|\() ?)k\b/i,
    1e3,
  ],
];
/** A header or a cell of units may be shorter. M is a thousand to some bond desks and a million to others. */
const IN_BRIEF: readonly (readonly [RegExp, number])[] = [
  [/\bbn\b/i, 1e9],
  [/\b(mm|mn|mio|mln|mil)\b/i, 1e6],
  [/\b(k|thous|ths)\b|(?<![\d,.])1,?000\b(?![,.]\d)/i, 1e3],
  [/\bm\b/i, NaN],
];
const OF_VALUES = /value|assets|cost|p&l|\bnav\b|dv01/i;
const OF_FACE =
  /\b(face|par|principal|notional|nominal|quantit\w+|positions?|amounts?|figures|all)\b/i;

/** A header without its scale and currency: `Par $000` is `Par`. */
export function withoutScale(header: string): string {
  const bare = [...IN_WORDS, ...IN_BRIEF].reduce(
    (text, [pattern]) => text.replace(pattern, ''),
    spaced(header),
  );
  return bare.replace(/\b(in|usd)\b|US\$|[$'’,()]/gi, '').trim();
}

/** What 1 stands for under a header, such as 1,000 under `Market Value ($000)`. */
export function unitInHeader(header: string): number {
  return [...IN_WORDS, ...IN_BRIEF].find(([pattern]) => pattern.test(spaced(header)))?.[1] ?? 1;
}

/**
 * What 1 stands for in a column of amounts, if the file says: in its header, a row of units, a column
 * of units, or else a title or a footer. Stops if what it says could be read two ways.
 */
export function statedUnit(table: Table, column: number, rows: readonly Row[]): number | undefined {
  // A row of units speaks of each column apart. It stands just above the header, or just below.
  const below = table.remarks.filter(({ line }) => line < rows[0].line);
  const unitRows = [...table.title.slice(-1), ...below].filter((row) => {
    const filled = row.cells.filter(Boolean).length;
    if (filled === 1)
      return row.cells[0] === '' && (below.includes(row) || cellOf(row, column) !== '');
    return row.cells[0] === '' || (below.includes(row) && cellOf(row, column) !== '');
  });
  const unitColumns = table
    .columnsLike(/^((face|par|quantity|qty) )?(units?|scale|multiplier|denomination)$/i)
    .filter((at) => at !== column);
  const inColumns = unitColumns.flatMap((at) => [...new Set(rows.map((row) => cellOf(row, at)))]);
  const close = [
    table.header[column],
    ...unitRows.map((row) => cellOf(row, column)).filter((cell) => !parseNumber(cell)),
    ...inColumns,
  ];
  const sentences = [...table.title, ...table.remarks].flatMap((row) =>
    unitRows.includes(row) ? [] : textOfRow(row).split(/;|\. /),
  );

  const stated = (texts: string[], scales: typeof IN_WORDS): { text: string; unit: number }[] =>
    texts.flatMap((text) => {
      const unit = scales.find(([pattern]) => pattern.test(spaced(text)))?.[1];
      return unit === undefined ? [] : [{ text, unit }];
    });
  const near = stated(close, [...IN_WORDS, ...IN_BRIEF]);
  const all = near.length > 0 ? near : stated(sentences, IN_WORDS);
  if (all.length === 0) return undefined;
  const [{ text, unit }] = all;
  const isOfValues =
    near.length === 0 &&
    ((OF_VALUES.test(text) && !OF_FACE.test(text)) || /except|market value/i.test(text));
  const variesByRow =
    inColumns.length > 1 && inColumns.some((cell) => near.some((one) => one.text === cell));
  if (!isOfValues && !variesByRow && all.every((one) => one.unit === unit)) {
    for (const at of unitColumns) table.use(at);
    return unit;
  }
  throw new InputError(
    `${table.grid.name}: it says ${[...new Set(all.map((one) => inFull(one.text)))].slice(0, 3).join(' and ')}, which leaves the unit of ${inFull(table.header[column])} in doubt; give it with --face-unit 1, 1000 or 1000000`,
  );
}

function spaced(text: string): string {
  return text.slice(0, 300).replaceAll('_', ' ');
}
