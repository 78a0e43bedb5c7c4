import { Names } from '../cells/names.js';
import { type Context, Unrecognised } from '../contents.js';
import { tablesOf } from '../headers.js';
import type { Grid } from '../open/grid.js';
import { readBondTable, withFedInvestHeader } from './bond-table.js';
import { findCusips } from './cusips.js';
import { readDatedTable } from './dated-table.js';
import { withJoinedHeader } from './fields.js';
import { fromEurostat } from './hicp.js';
import { plainLayout, withDatesDown } from './layouts.js';
import { isOre, readOre } from './ore.js';

/** Adds what a table holds to what has been found, knowing its format by its content. */
export function readGrid(grid: Grid, context: Context): void {
  if (isOre(grid)) return readOre(grid, context);
  const names = new Names(context.hints);
  const upright = withDatesDown(fromEurostat(withFedInvestHeader(grid), names), names);
  const joined = withJoinedHeader(upright, names);
  for (const given of tablesOf(joined.grid, names, context.found, joined.start)) {
    const table = plainLayout(given, context);
    if (findCusips(table)) readBondTable(table, context);
    else readDatedTable(table, context);
  }
}

/** Reads each sheet of a file. One that holds nothing we know is only noted, if another does. */
export function readSheets(
  name: string,
  grids: readonly Grid[],
  { found }: Pick<Context, 'found'>,
  read: (grid: Grid) => void,
): void {
  const refusals: Unrecognised[] = [];
  for (const grid of grids) {
    const [faults, notes] = [found.faults.length, found.notes.length];
    try {
      read(grid);
    } catch (error) {
      if (!(error instanceof Unrecognised)) throw error;
      refusals.push(error);
      found.faults.length = faults;
      found.notes.length = notes;
      found.notes.push(`${grid.name}: this sheet is unused`);
    }
  }
  if (refusals.length < grids.length) return;
  throw new Unrecognised(
    refusals
      .slice(0, 5)
      .map(({ message }) => message)
      .join('\n') || `${name}: the file is empty`,
  );
}
