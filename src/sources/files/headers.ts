import { quoted } from '../../market/input-error.js';
import { parseCusip } from '../../market/instrument.js';
import type { Names } from './cells/names.js';
import { isMissing, parseNumber } from './cells/numbers.js';
import { type Contents, listed, Unrecognised } from './contents.js';
import { type Grid, placeOf, type Row } from './open/grid.js';
import { cellOf, looksDated, Table } from './table.js';

export const MOST_TITLE_ROWS = 100;
const UNIT = /^([([].*[)\]]|%|percent|pct|bps?|units?:?|index)$/i;
const SUMMARY = /^((grand |sub-?)?total|sum|average|mean):?$/i;
/** A comment starts with `#` or `//`. A spreadsheet's error, such as `#N/A N/A`, is no comment. */
const COMMENT = /^(#(?![A-Z/0]+[!?]?$|N\/A)|\/\/)/;
/** What pandas and R's readers call a column that had no header. */
export const UNNAMED = /^(Unnamed: \d+(_level_\d)?|\.\.\.\d+)$/;

/** Finds the header under any title. Files joined end to end give a table for each of their headers. */
export function tablesOf(
  grid: Grid,
  names: Names,
  found: Contents,
  start = headerRowOf(grid, names),
): Table[] {
  const { rows } = grid;
  if (rows.length === 0 || rows[0].cells.length === 0) {
    throw new Unrecognised(`${grid.name}: the file is empty`);
  }
  const lead = rows[start].cells.findIndex((cell) => cell !== '');
  const first = cellOf(rows[start], lead).toLowerCase();
  const starts = rows.flatMap((row, index) =>
    index >= start && cellOf(row, lead).toLowerCase() === first ? [index] : [],
  );
  const bodies = new Map<string, Row[]>();
  starts.forEach((from, index) => {
    const key = JSON.stringify(rows[from].cells);
    const body = bodies.get(key) ?? [];
    for (const row of rows.slice(from + 1, starts[index + 1])) body.push(row);
    bodies.set(key, body);
  });
  return [...bodies].map(([key, body]) => {
    const given = (JSON.parse(key) as string[]).map((name) =>
      name.replace(/^# */, '').replace(UNNAMED, ''),
    );
    const header = hasRowNames(given, body, names) ? ['', ...given] : given;
    const { sound, remarks } = sortRows(grid, header, body, found);
    return new Table(grid, header, sound, rows.slice(0, start), names, remarks);
  });
}

/** The row with the most names that we know, or else the one above the data. */
export function headerRowOf(grid: Grid, names: Names): number {
  const top = grid.rows.slice(0, MOST_TITLE_ROWS);
  const scores = top.map(({ cells }) => cells.filter((cell) => names.isKnown(cell)).length);
  const best = Math.max(0, ...scores);
  if (best > 1) return scores.indexOf(best);
  // The ECB's older files put a series' key in a row of its own, above its title and its unit.
  const named = top.findIndex(({ cells }) => cells[0] === '' && names.meaningOf(cells[1] ?? ''));
  return named >= 0 ? named : rowAboveData(grid);
}

/** The row above the first that has a date and a figure, and above any row of units. */
export function rowAboveData({ rows }: Grid): number {
  const firstData = rows
    .slice(0, MOST_TITLE_ROWS)
    .findIndex(
      ({ cells }, index) =>
        index > 0 &&
        cells.some(looksDated) &&
        cells.some((cell) => !looksDated(cell) && parseNumber(cell) !== undefined),
    );
  const above = Math.max(0, firstData - 1);
  if (above === 0) return 0;
  // A title has fewer cells than the header, and so has a row that gives only some columns' units.
  const [upper, lower] = [above - 1, above].map((index) => rows[index].cells.filter(Boolean));
  return lower.length < upper.length || lower.every((cell) => UNIT.test(cell)) ? above - 1 : above;
}

/**
 * R's write.table starts each row with its name, such as a number or a date, and gives that column no
 * header. A stray comma in every row would look the same, but then the first cell fits its header.
 */
function hasRowNames(header: readonly string[], body: readonly Row[], names: Names): boolean {
  const rows = body.filter(({ cells }) => cells.filter(Boolean).length > 1);
  const width = header.findLastIndex(Boolean) + 1;
  const isOneLonger = rows.every(({ cells }) => cells.length === header.length + 1);
  if (!isOneLonger || !rows.some((row) => cellOf(row, width) !== '')) return false;
  const firsts = rows.map(({ cells }) => cells[0]);
  const role = names.roleOf(header[0]);
  if (
    role === 'date' &&
    !firsts.some(looksDated) &&
    rows.every((row) => looksDated(cellOf(row, 1)))
  )
    return true;
  if (role === 'face' && firsts.every(parseCusip)) return true;
  if (firsts.every((cell) => /^\d{1,7}(\.0)?$/.test(cell) && !looksDated(cell))) {
    const areDayNumbers = firsts.every((cell) => cell.length === 5);
    return !areDayNumbers && new Set(firsts).size === firsts.length && role !== 'year';
  }
  return names.meaningOf(header[0]) !== undefined && firsts.every(looksDated);
}

/** Sets remarks aside, and rejects rows whose cells may have slipped into the wrong columns. */
function sortRows(
  grid: Grid,
  header: readonly string[],
  body: readonly Row[],
  found: Contents,
): { sound: Row[]; remarks: Row[] } {
  const width = header.findLastIndex((name) => name !== '') + 1;
  const padsRows = body.some(({ cells }) => cells.length >= width && cells[width - 1] === '');
  const short: Row[] = [];
  const remarks: Row[] = [];
  // Units and descriptions, such as `2015 = 100`, may stand between the header and the data.
  const firstData = body.findIndex(({ cells }) =>
    cells.some(
      (cell) => /^(US)?\d(?!00s?$|,?000'?s$)/.test(cell) || parseNumber(cell) || looksDated(cell),
    ),
  );
  const sound = body.filter((row, index) => {
    const { cells } = row;
    const filled = cells.filter((cell) => !isMissing(cell));
    if (filled.length === 0) return false;
    const isLoneText = filled.length === 1 && /^\D/.test(filled[0]) && !looksDated(filled[0]);
    const isAside = index < firstData || COMMENT.test(cells[0]) || SUMMARY.test(filled[0]);
    if (isAside || isLoneText || !filled.some((cell) => /\d/.test(cell))) {
      remarks.push(row);
      return false;
    }
    const isLong = cells.slice(header.length).some((cell) => cell !== '');
    const isShort = cells.length < width && filled.length > 1;
    if (isLong || (isShort && (padsRows || row.unterminated))) {
      const reason = `the row has ${cells.length} cells and the header ${width}: ${quoted(cells.join(grid.delimiter))}`;
      found.reject(placeOf(grid, row), reason);
      return false;
    }
    if (isShort) short.push(row);
    return true;
  });
  const lines = (rows: Row[]): string => listed(rows.map(({ line }) => String(line)));
  if (remarks.length > 0) {
    found.notes.push(`${grid.name}: lines passed over as remarks: ${lines(remarks)}`);
  }
  if (short.length > 0) {
    found.notes.push(
      `${grid.name}: lines shorter than the header, taken to lack their last cells: ${lines(short)}`,
    );
  }
  return { sound, remarks };
}
