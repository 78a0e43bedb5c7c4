import type { Names } from '../cells/names.js';
import { listed, mapFlag, Unrecognised } from '../contents.js';
import { MOST_TITLE_ROWS } from '../headers.js';
import { checkShape, type Grid, type Row } from '../open/grid.js';
import { cellOf, textOfRow } from '../table.js';

/** One series of a file, with its codes or labels: the unit, the item and the area. */
interface Observations {
  readonly labels: readonly string[];
  /** Each row holds a month and a figure. */
  readonly rows: Row[];
}

const MONTH = /^\d{4}(-|M)\d\d(-01(T00:00:00)?)?$/i;
const FIGURE = /^(obs[_ ]value\b|values?$)/i;
const ITEM = /^TOT_X_TBC\b|(index|items|total) excluding tobacco$/i;
const BASE = /^I(\d\d)\b|(\d{4}) ?= ?100/i;
const AREA = /^EA(\d\d)?\b|^euro area\b/i;
/** Swaps and bonds follow the area as it has grown, not a fixed list of its countries. */
const CHANGING_AREA = /^EA(:|$)|^euro area( \(EA11|$)/i;

/**
 * Turns a download of Eurostat's HICP into a plain table of the euro area's index excluding tobacco.
 * It takes SDMX-CSV, TSV and spreadsheets, with codes or labels. Any other grid is left as it is.
 */
export function fromEurostat(grid: Grid, names: Names): Grid {
  const top = grid.rows.slice(0, MOST_TITLE_ROWS);
  const isEurostat = top.some(({ cells }) => cells.some((cell) => /\bE?coicop/i.test(cell)));
  const all = isEurostat ? (monthsDown(grid) ?? monthsAcross(grid)) : undefined;
  if (!all) return grid;

  const has = ({ labels }: Observations, pattern: RegExp): boolean =>
    labels.some((label) => pattern.test(label));
  const isInsisted = ({ labels }: Observations): boolean =>
    labels.some((label) => names.isMapped(label) && names.meaningOf(label)?.kind === 'cpi');
  const fitting = all.filter(
    (one) => (has(one, ITEM) || isInsisted(one)) && has(one, BASE) && has(one, AREA),
  );
  if (fitting.length === 0) {
    throw new Unrecognised(
      `${grid.name}: this is Eurostat's HICP, but it lacks the euro area's (EA) index (I25 or I15) excluding tobacco (TOT_X_TBC), which swaps follow; it has ${listed([...new Set(all.flatMap(({ labels }) => labels))], 12)}. To use another item all the same, name it, as in ${mapFlag('CP00', 'cpi')}`,
    );
  }
  const changing = fitting.filter((one) => has(one, CHANGING_AREA));
  const rows = (changing.length > 0 ? changing : fitting).flatMap(({ labels, rows }) => {
    const [, code, year] = labels.map((label) => BASE.exec(label)).find(Boolean) ?? [];
    const series = `HICPXT (${year ?? (code > '90' ? `19${code}` : `20${code}`)}=100)`;
    // A figure may carry a flag, such as "p" for provisional, and ":" marks a missing one.
    return rows.map(({ line, cells: [month, figure] }) => ({
      line,
      cells: [month, series, figure.replace(/^:|\s[a-z]+$/g, '').trim()],
    }));
  });
  return { ...grid, rows: [{ line: 0, cells: ['month', 'series', 'value'] }, ...rows] };
}

/** SDMX-CSV, with a row for each figure. */
function monthsDown({ rows }: Grid): Observations[] | undefined {
  const start = rows
    .slice(0, MOST_TITLE_ROWS)
    .findIndex(({ cells }) => cells.some((cell) => FIGURE.test(cell)));
  const header = rows[start]?.cells ?? [];
  const columnsLike = (pattern: RegExp): number[] =>
    header.flatMap((name, column) => (pattern.test(name) ? [column] : []));
  const [month] = columnsLike(/^time([_ ]period)?\b(?! freq)/i);
  const [figure] = columnsLike(FIGURE);
  if (month === undefined || figure === undefined) return undefined;
  const dimensions = columnsLike(/^(unit|e?coicop\d*|geo)\b/i);
  const series = new Map<string, Observations>();
  for (const row of rows.slice(start + 1)) {
    const labels = dimensions.map((column) =>
      cellOf(row, column).normalize('NFKC').replace(/\.$/, ''),
    );
    const one = series.get(labels.join()) ?? { labels, rows: [] };
    series.set(labels.join(), one);
    one.rows.push({ line: row.line, cells: [cellOf(row, month), cellOf(row, figure)] });
  }
  return [...series.values()];
}

/** TSV and spreadsheets, with a row for each series. A sheet's title holds what its rows share. */
function monthsAcross({ name, rows }: Grid): Observations[] | undefined {
  const start = rows
    .slice(0, MOST_TITLE_ROWS)
    .findIndex(
      (row) => /\btime/i.test(textOfRow(row)) && row.cells.some((cell) => MONTH.test(cell)),
    );
  if (start < 0) return undefined;
  const header = rows[start].cells;
  const months = header.flatMap((cell, column) => (MONTH.test(cell) ? [column] : []));
  checkShape(name, 0, 0, months.length * rows.length);
  const shared = rows
    .slice(0, start)
    .filter(({ cells }) => /^(unit|geo)|coicop/i.test(cells[0] ?? ''))
    .flatMap(({ cells }) => cells.slice(1).filter(Boolean));
  // A column of flags follows each month's, and has no header.
  const isKey = (column: number): boolean =>
    column < months[0] || !/^(\d|$)/.test(header[column] ?? '');
  return rows.slice(start + 1).map((row) => {
    const keys = row.cells.filter((cell, column) => cell !== '' && isKey(column));
    const own = keys.flatMap((key) => (/^[\w,]+$/.test(key) ? key.split(',') : [key]));
    return {
      labels: [...shared, ...own],
      rows: months.map((column) => ({
        line: row.line,
        cells: [header[column], cellOf(row, column)],
      })),
    };
  });
}
