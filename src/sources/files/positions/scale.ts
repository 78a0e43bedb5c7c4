import { InputError } from '../../../market/input-error.js';
import { parseNumber } from '../cells/numbers.js';
import { inFull } from '../contents.js';
import type { Row } from '../open/grid.js';
import { cellOf, type Table, textOfRow } from '../table.js';

/** Words for a unit, and the face that 1 then stands for. It is NaN where the user must say. */
type Scales = readonly (readonly [RegExp, number])[];

/** A scale as a sentence gives it. "$512 million" is a figure, and no scale. */
const IN_WORDS: Scales = [
  [/(?<!\d ?)billions?\b/i, 1e9],
  [/(?<!\d ?)millions?\b|(?<![\d,.])000,000s?\b/i, 1e6],
  [/(?<=(\$|usd|\bin|\() ?)(mm|mn|mio|mln)\b|(?<!\d ?)\b(mm|mn|mio|mln) ?(usd|\$)/i, 1e6],
  [/(?<!\d ?)thousands?\b|\b(thous?|ths|thsd|[kt]usd|1e3)\b|(?<=(\$|usd|\() ?)k\b/i, 1e3],
  [/(?<![\d,.:/-])000('?s)?\b(?![,.]\d)|\b1,?000'?s\b/i, 1e3],
  [/\b(x|in|of|per|units?\W|scale\W) ?\$? ?1,?000\b(?![,.]\d)/i, 1e3],
  // M is a thousand to some bond desks and a million to others.
  [/(?<=(\$|usd) ?)m\b/i, NaN],
  [/(number|no\.?|#) of bonds(?!\W*\d)/i, NaN],
];
/** A header or a cell of units may be shorter. */
const IN_BRIEF: Scales = [
  [/\bbn\b/i, 1e9],
  [/\b(mm|mn|mio|mln|mil)\b/i, 1e6],
  [/\bk\b|(?<![\d,.])1,?000\b(?![,.]\d)/i, 1e3],
  [/\bm\b|(^|\()bonds\)?$/i, NaN],
];
const ALL_SCALES = [...IN_WORDS, ...IN_BRIEF];
/** As in a fund's small print: "millions of investors". */
const OF_OTHER_THINGS = /(thousands|[mb]illions) of (?!dollars|u\.?s|\$|face|par|principal)/gi;
const OF_VALUES = /value|assets|cost|p&l|\b(nav|aum)\b|dv01|size|outstanding/i;
const OF_FACE =
  /\b(face|par|principal|notional|nominal|quantit\w+|positions?|amounts?|figures|all)\b/i;

export const UNIT_FLAGS =
  '--face-unit 1000 for thousands or counts of $1,000 bonds, --face-unit 1000000 for millions, or --face-unit 1 to take the amounts as they are';

/** A header without its scale and currency: `Par $000` is `Par`. */
export function withoutScale(header: string): string {
  const bare = ALL_SCALES.reduce((text, [pattern]) => text.replace(pattern, ''), spaced(header));
  return bare.replace(/\b(in|usd)\b|US\$|[$'’,()†]/gi, '').trim();
}

/** What 1 stands for under a header, such as 1,000 under `Market Value ($000)`. */
export function unitInHeader(header: string): number {
  return ALL_SCALES.find(([pattern]) => pattern.test(spaced(header)))?.[1] ?? 1;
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
    .columnsLike(
      /^((face|par|quantity|qty) )?(units?|uom|scale|multiplier)$|^(quantity|qty) type$/i,
    )
    .filter((at) => at !== column);
  const inColumns = unitColumns.flatMap((at) => [...new Set(rows.map((row) => cellOf(row, at)))]);
  const close = [
    table.header[column],
    ...unitRows.map((row) => cellOf(row, column)).filter((cell) => !parseNumber(cell)),
    ...inColumns,
  ];
  const sentences = [...table.title, ...table.remarks].flatMap((row) =>
    unitRows.includes(row) ? [] : textOfRow(row).replace(OF_OTHER_THINGS, '').split(/;|\. /),
  );

  const stated = (texts: string[], scales: Scales): { text: string; unit: number }[] =>
    texts.flatMap((text) => {
      const unit = scales.find(([pattern]) => pattern.test(spaced(text)))?.[1];
      return unit === undefined ? [] : [{ text, unit }];
    });
  const near = stated(close, ALL_SCALES);
  const all = near.length > 0 ? near : stated(sentences, IN_WORDS);
  if (all.length === 0) return undefined;
  const [{ text, unit }] = all;
  // A long sentence is small print, and may be about anything.
  const isOfValues =
    near.length === 0 &&
    (text.length > 120 ||
      (OF_VALUES.test(text) && !OF_FACE.test(text)) ||
      /except|market value/i.test(text));
  const variesByRow =
    inColumns.length > 1 && inColumns.some((cell) => near.some((one) => one.text === cell));
  if (!isOfValues && !variesByRow && all.every((one) => one.unit === unit)) {
    for (const at of unitColumns) table.use(at);
    return unit;
  }
  throw new InputError(
    `${table.grid.name}: it says ${[...new Set(all.map((one) => inFull(one.text)))].slice(0, 3).join(' and ')}, which leaves the unit of ${inFull(table.header[column])} in doubt; give ${UNIT_FLAGS}`,
  );
}

function spaced(text: string): string {
  return text.slice(0, 300).replaceAll('_', ' ');
}
