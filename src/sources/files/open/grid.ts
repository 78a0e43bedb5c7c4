import { InputError } from '../../../market/input-error.js';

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
  readonly sheet?: string;
}

export function placeOf(grid: Pick<Grid, 'prefix'>, row: Row): string {
  return grid.prefix + row.line;
}

const MEGABYTE = 1024 * 1024;

/** A table is held in memory to be sorted. Files of ticks are streamed, and may be any size. */
export const FILE_LIMITS = {
  /** Of a table, after decompression. The Federal Reserve's largest file is about a quarter of it. */
  tableBytes: 64 * MEGABYTE,
  /** Of JSON, XML and the inside of a workbook, which take far more memory for each byte. */
  documentBytes: 32 * MEGABYTE,
  rows: 500_000,
  columns: 5_000,
  cells: 4_000_000,
  /** In a feed of XML. A year of the Treasury's has about 7,000. */
  xmlElements: 300_000,
  /** How many times its own size a gzipped file may grow to, once it is past `tableBytes`. */
  expansion: 500,
} as const;

export function tooLarge(name: string, limit: string): InputError {
  return new InputError(
    `${name}: a table may have ${limit}; split it, or give its ticks as JSON Lines, which may be any size`,
  );
}

export function tooManyBytes(name: string, bytes: number): InputError {
  return tooLarge(name, `${bytes / MEGABYTE} MB once decompressed`);
}

export function checkShape(name: string, rows: number, columns: number, cells: number): void {
  if (rows > FILE_LIMITS.rows) throw tooLarge(name, `${FILE_LIMITS.rows} rows`);
  if (columns > FILE_LIMITS.columns) throw tooLarge(name, `${FILE_LIMITS.columns} columns`);
  if (cells > FILE_LIMITS.cells) throw tooLarge(name, `${FILE_LIMITS.cells} cells`);
}

/** The pattern must be global. */
export function countOf(pattern: RegExp, text: string): number {
  let count = 0;
  while (pattern.test(text)) count++;
  return count;
}
