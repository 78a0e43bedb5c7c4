import { unzipSync, zipSync } from 'fflate';
import readWorkbook from 'read-excel-file/node';
import { InputError, messageOf, quoted } from '../../../market/input-error.js';
import { listed } from '../contents.js';
import { checkShape, countOf, FILE_LIMITS, tooManyBytes } from '../limits.js';
import type { Grid } from './grid.js';

/** The sheets of an xlsx workbook that hold anything, or only the one named. */
export async function workbookGrids(name: string, bytes: Buffer, only?: string): Promise<Grid[]> {
  let sheets: { sheet: string; data: unknown[][] }[];
  try {
    sheets = await readWorkbook(withinLimits(name, bytes));
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`${name}: damaged workbook: ${messageOf(error).slice(0, 200)}`);
  }
  const chosen = sheets.filter(({ sheet }) => !only || sheet.toLowerCase() === only.toLowerCase());
  if (chosen.length === 0) {
    const names = listed(sheets.map(({ sheet }) => sheet));
    throw new InputError(`${name}: no sheet is named ${quoted(only)}; it has ${names}`);
  }
  return chosen.flatMap(({ sheet, data }) => {
    const rows = data
      .map((cells, index) => ({ line: index + 1, cells: cells.map(textOf) }))
      .filter(({ cells }) => cells.some((cell) => cell !== ''));
    const title = sheets.length > 1 ? `${name}[${listed([sheet])}]` : name;
    return rows.length > 0 ? [{ name: title, prefix: `${title}:`, rows }] : [];
  });
}

/** The workbook reader has no limits, so it is given a copy that has been unpacked within ours. */
function withinLimits(name: string, bytes: Buffer): Buffer {
  let size = 0;
  const parts = unzipSync(bytes, {
    filter: (part) => {
      if (!/\.(xml|rels)$/.test(part.name)) return false;
      size += Math.max(part.originalSize, part.size);
      if (size > FILE_LIMITS.documentBytes) throw tooManyBytes(name, FILE_LIMITS.documentBytes);
      return true;
    },
  });
  if (!('xl/workbook.xml' in parts)) {
    throw new InputError(
      `${name}: a zip file but not an xlsx workbook; unzip it, or save it as CSV`,
    );
  }
  let cells = 0;
  for (const part of Object.values(parts)) {
    const xml = Buffer.from(part).toString('latin1');
    const { rows, columns } = extentOf(xml);
    cells += Math.max(rows * columns, countOf(/<(\w+:)?(c|si|row)[\s/>]/g, xml));
    checkShape(name, rows, columns, cells);
  }
  return Buffer.from(zipSync(parts, { level: 0 }));
}

/** One cell in a far corner, or with a garbled address, makes the reader fill in every cell before it. */
function extentOf(xml: string): { rows: number; columns: number } {
  let rows = countOf(/<(\w+:)?row\b/g, xml);
  let columns = 0;
  if (rows === 0 && !/<(\w+:)?c\b/.test(xml)) return { rows, columns };
  for (const [, address] of xml.matchAll(/\br\s*=\s*(?=(["'].{0,12}))/gs)) {
    const parts = /^(["'])([A-Z]{0,3})(\d{1,7})\1/.exec(address);
    if (!parts) throw new Error(`a cell's address starts ${quoted(address.slice(1))}`);
    const column = [...parts[2]].reduce((sum, letter) => 26 * sum + letter.charCodeAt(0) - 64, 0);
    rows = Math.max(rows, Number(parts[3]));
    columns = Math.max(columns, column);
  }
  return { rows, columns };
}

function textOf(cell: unknown): string {
  if (cell instanceof Date) {
    // A sheet's dates have no zone; the reader gives them as if in UTC, a hair off at times.
    const time = new Date(Math.round(cell.getTime() / 1000) * 1000);
    return Number.isNaN(time.getTime()) ? 'invalid date' : time.toISOString().slice(0, 19);
  }
  if (typeof cell === 'number') {
    // Three decimals could be taken for a group of thousands.
    return String(Number(cell.toPrecision(15))).replace(/\.\d{3}$/, '$&0');
  }
  return String(cell ?? '').trim();
}
