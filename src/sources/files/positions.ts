import { InputError, messageOf, quoted } from '../../market/input-error.js';
import type { Position } from '../../market/reference-data.js';
import { Names } from './cells/names.js';
import { parseNumber, provenMark, readsBothWays } from './cells/numbers.js';
import { Contents, listed } from './contents.js';
import { cusipOf } from './formats/bond-terms.js';
import { readSheets } from './formats/recognise.js';
import type { ReadingHints } from './hints.js';
import type { Grid } from './open/grid.js';
import { openTables } from './open/open-file.js';
import { cellOf, stopAtFault, type Table, tablesOf } from './table.js';

const CUSIP_LIKE = /^\d[0-9A-Z]{8}$/i;

/** Reads CUSIPs and face amounts, adding up the lots of each bond. Any bad row stops it. */
export async function readPositions(
  path: string,
  options: ReadingHints & { readonly onNote?: (note: string) => void } = {},
): Promise<Position[]> {
  const found = new Contents();
  const faces = new Map<string, number>();
  readSheets(path, await openTables(path, options.sheet), { found }, (grid) => {
    for (const table of tablesOf(withHeader(grid), new Names(options), found)) {
      for (const { cusip, face } of lotsOf(table, options)) {
        faces.set(cusip, (faces.get(cusip) ?? 0) + face);
      }
      const unused = table.unused();
      if (unused.length > 0) found.notes.push(`${grid.name}: unused columns: ${listed(unused)}`);
    }
  });
  stopAtFault(found);
  if (faces.size === 0) throw new InputError(`${path}: no position is listed`);
  for (const note of found.notes) options.onNote?.(note);
  return [...faces].map(([cusip, face]) => ({ cusip, face }));
}

/** Two columns that start with a CUSIP need no header. */
function withHeader(grid: Grid): Grid {
  const cells = grid.rows.at(0)?.cells ?? [];
  if (cells.length !== 2 || !CUSIP_LIKE.test(cells[0])) return grid;
  return { ...grid, rows: [{ line: 0, cells: ['cusip', 'face'] }, ...grid.rows] };
}

function lotsOf(table: Table, hints: ReadingHints): Position[] {
  const [cusipColumn, faceColumn] = [table.required('cusip'), table.required('face')];
  const header = table.header[faceColumn];
  if (/[([].*(000|\b(k|m|mm|mn|bn)\b|thousand|million)/i.test(header.slice(0, 200))) {
    throw new InputError(
      `${table.grid.name}: ${quoted(header)} is scaled; give face amounts in whole currency units`,
    );
  }
  const { rows } = table;
  const cells = rows.map((row) => cellOf(row, faceColumn));
  // Where commas divide the cells, a comma in a number is never its decimal mark.
  const hasCommas = table.grid.delimiter === ',' && cells.some((cell) => cell.includes(','));
  const mark = provenMark(cells) ?? hints.decimalMark ?? (hasCommas ? 'point' : undefined);
  return rows.map((row, index) => {
    const cell = cells[index];
    try {
      const cusip = cusipOf(cellOf(row, cusipColumn));
      if (!mark && readsBothWays(cell)) {
        throw new InputError(
          `the mark in ${quoted(cell)} could be for decimals or thousands; say what marks decimals with --decimal-mark point or comma`,
        );
      }
      const face = cell.endsWith('%') ? undefined : parseNumber(cell, mark);
      if (face === undefined)
        throw new InputError(`${cusip}: face ${quoted(cell)} is not an amount`);
      return { cusip, face };
    } catch (error) {
      throw new InputError(`${table.place(row)}: ${messageOf(error)}`);
    }
  });
}
