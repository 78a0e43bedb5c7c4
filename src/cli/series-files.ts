import { existsSync } from 'node:fs';
import type { ReadingHints } from '../sources/files/hints.js';
import { readSeries } from '../sources/files/read-series.js';
import type { NamedSeries } from '../analysis/dated-series.js';
import { InputError, quoted } from '../market/input-error.js';

export const SERIES_HELP = `
A series is a table with a column of dates: FILE for all its columns, FILE#A,B for some,
and FILE#A,area=US for the rows whose "area" is US.`;

export function seriesPath(choice: string): string {
  const mark = choice.lastIndexOf('#');
  return mark < 0 || existsSync(choice) ? choice : choice.slice(0, mark);
}

/** Reads the columns that each `FILE#column,key=value` chooses. */
export async function readChosenSeries(
  choices: readonly string[] = [],
  { dateOrder, decimalMark }: ReadingHints,
): Promise<NamedSeries[]> {
  const chosen: NamedSeries[] = [];
  for (const choice of choices) {
    const path = seriesPath(choice);
    const parts = choice
      .slice(path.length + 1)
      .split(',')
      .filter(Boolean);
    const conditions = parts.filter((part) => part.includes('=')).map((part) => part.split('='));
    const where = Object.fromEntries(conditions.map(([key, value]) => [key, value]));
    const { period, columns } = await readSeries(path, { dateOrder, decimalMark, where });

    const titles = [...columns.keys()];
    const named = parts.filter((part) => !part.includes('='));
    for (const name of named.length > 0 ? named : titles) {
      const points = columns.get(name);
      if (!points) {
        throw new InputError(
          `${path}: no column of numbers is named ${quoted(name)}; it has ${titles.join(', ')}`,
        );
      }
      chosen.push({ name: [name, ...Object.values(where)].join(' '), period, points });
    }
  }
  return chosen;
}
