import { checkShape } from '../limits.js';

export interface Row {
  /** The line of a text file, the row of a sheet, or the record of a JSON or XML document. */
  readonly line: number;
  readonly cells: readonly string[];
  /** Set on a last line that has no line ending, and so may have been cut short. */
  readonly unterminated?: boolean;
}

/** Any table as trimmed text, without its empty rows. Nothing is known yet of what it holds. */
export interface Grid {
  readonly name: string;
  readonly rows: readonly Row[];
  /** What a place starts with, such as `yields.csv:` or `cpi.json, record `. */
  readonly prefix: string;
  readonly delimiter?: string;
}

export function placeOf(grid: Pick<Grid, 'prefix'>, row: Row): string {
  return grid.prefix + row.line;
}

/** The records of a JSON or XML document, under a header of every key that they use. */
export function gridOfRecords(name: string, records: readonly unknown[]): Grid {
  const keys = new Set<string>();
  const objects = records.map((record) => {
    const fields = new Map(typeof record === 'object' && record ? Object.entries(record) : []);
    for (const key of fields.keys()) keys.add(key);
    checkShape(name, records.length, keys.size, records.length * keys.size);
    return fields;
  });
  const header = [...keys];
  const rows = objects.map((fields, index) => ({
    line: index + 1,
    cells: header.map((key) => {
      const value: unknown = fields.get(key);
      return typeof value === 'string' || typeof value === 'number' ? String(value).trim() : '';
    }),
  }));
  return { name, prefix: `${name}, record `, rows: [{ line: 0, cells: header }, ...rows] };
}
