import { FitByTenor } from '../../analysis/fit-by-tenor.js';
import type { Reading } from '../../monitor/reading.js';
import type { MonitorDefinition } from '../../monitor/reporter.js';
import { fitCsv, fitTable } from '../reports/fit-table.js';
import { jsonLines, type Printer } from '../terminal/printer.js';
import type { Plan, ReplayFlags } from './plan.js';

/** For --fit: a monitor that gathers its errors, and a printer that gives them in place of the readings. */
export function fitPrinter(
  { monitors: [monitor] }: Plan,
  { json, csv }: ReplayFlags,
): { monitors: MonitorDefinition[]; readings: Printer<Reading> } {
  const errors = new FitByTenor();
  const end = (): string => {
    const rows = errors.rows();
    if (json) return rows.map((row) => jsonLines.print(row)).join('');
    if (csv) return fitCsv(rows);
    return rows.length > 0 ? fitTable(rows) : '';
  };
  return {
    monitors: [{ ...monitor, onFinal: (filtered) => errors.add(filtered) }],
    readings: { print: () => '', end },
  };
}
