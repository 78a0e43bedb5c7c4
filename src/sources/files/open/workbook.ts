import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import readWorkbook from 'read-excel-file/node';
import { InputError, messageOf, quoted } from '../../../market/input-error.js';
import { shifted } from '../cells/numbers.js';
import { listed } from '../contents.js';
import { checkShape, countOf, FILE_LIMITS, type Grid, tooManyBytes } from './grid.js';

/** Stands in a cell whose formula no spreadsheet has worked out, so that it is rejected by name. */
const NOT_CALCULATED = 'a formula with no result: open the workbook and save it';
/** The built-in number formats `0%` and `0.00%`. */
const PERCENT_FORMATS = ['9', '10'];
/** Of a merged cell's XML, which is copied to each of its rows. */
const LONGEST_LABEL = 150;
/** A cell's attributes, and its content unless it is empty. No match runs into the next cell. */
const CELL = /<c( [^<>]*?)(?:\/>|>((?:[^<]|<(?!\/?c[ >/]))*)<\/c>)/g;
/** A row's tag, and its cell in column A if it has one. */
const ROW_START = new RegExp(`(<row r="(\\d+)"[^<>]*(?<!/)>)((?=<c r="A\\d)${CELL.source})?`, 'g');

/** The sheets of an xlsx workbook that hold anything, or only the one named. */
export async function workbookGrids(name: string, bytes: Buffer, only?: string): Promise<Grid[]> {
  let sheets: { sheet: string; data?: unknown[][] }[];
  try {
    sheets = await readWorkbook(prepared(name, bytes));
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`${name}: damaged workbook: ${messageOf(error).slice(0, 200)}`);
  }
  const chosen = sheets.filter(({ sheet }) => !only || sheet.toLowerCase() === only.toLowerCase());
  if (chosen.length === 0) {
    const names = listed(sheets.map(({ sheet }) => sheet));
    throw new InputError(`${name}: no sheet is named ${quoted(only)}; it has ${names}`);
  }
  // A sheet that is a chart has no data.
  return chosen.flatMap(({ sheet, data = [] }) => {
    const rows = data
      .map((cells, index) => ({ line: index + 1, cells: cells.map(textOf) }))
      .filter(({ cells }) => cells.some((cell) => cell !== ''));
    const title = sheets.length > 1 ? `${name}[${listed([sheet])}]` : name;
    return rows.length > 0 ? [{ name: title, prefix: `${title}:`, rows, sheet }] : [];
  });
}

/** The workbook reader has no limits, so it is given a copy that has been unpacked within ours. */
function prepared(name: string, bytes: Buffer): Buffer {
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
      `${name}: a zip file but not an xlsx workbook; unzip it, or save it as xlsx or CSV`,
    );
  }
  const textIn = (path: string): string => (path in parts ? strFromU8(parts[path], true) : '');
  const book = textIn('xl/workbook.xml');
  // LibreOffice writes "true" where the reader looks only for "1", and dates would be four years out.
  parts['xl/workbook.xml'] = strToU8(book.replace('date1904="true"', 'date1904="1"'), true);
  const percentStyles = percentStylesIn(textIn('xl/styles.xml'));
  const awaitsCalculation = /fullCalcOnLoad="(1|true)"/.test(book);

  let cells = 0;
  for (const path of Object.keys(parts)) {
    let xml = textIn(path);
    const count = countOf(/<(\w+:)?(c|si|row)[\s/>]/g, xml);
    checkShape(name, 0, 0, cells + count);
    if (/<(\w+:)?sheetData\b/.test(xml)) {
      xml = withPlainCells(withMergedLabels(xml), percentStyles, awaitsCalculation);
      parts[path] = strToU8(xml, true);
      const { rows, columns } = extentOf(xml);
      checkShape(name, rows, columns, (cells += Math.max(rows * columns, count)));
    } else {
      cells += count;
    }
  }
  return Buffer.from(zipSync(parts, { level: 0 }));
}

/** Repeats a cell of the first column down the rows that it is merged over, as pandas merges a date. */
function withMergedLabels(xml: string): string {
  const merges = [...xml.matchAll(/<mergeCell ref="A(\d+):A(\d+)"/g)];
  if (merges.length === 0) return xml;
  const lastRows = new Map(merges.map(([, first, last]) => [Number(first), Number(last)]));
  let label = { cell: '', lastRow: 0 };
  return xml.replace(ROW_START, (whole, tag: string, line: string, cell: string = '') => {
    const row = Number(line);
    if (row <= label.lastRow) return tag + label.cell.replace(/ r="A\d+"/, ` r="A${row}"`);
    if (cell.length <= LONGEST_LABEL) label = { cell, lastRow: lastRows.get(row) ?? 0 };
    return whole;
  });
}

/** Rewrites the cells that the reader would get wrong, and drops those that hold only a style. */
function withPlainCells(
  xml: string,
  percentStyles: Set<string>,
  awaitsCalculation: boolean,
): string {
  return xml
    .replace(CELL, (cell, attributes: string, content?: string) => {
      const address = attributeIn(attributes, 'r');
      if (address === undefined) return cell;
      if (!content) return '';
      const asText = (text: string): string => `<c r="${address}" t="str"><v>${text}</v></c>`;
      const type = attributeIn(attributes, 't') ?? 'n';
      const value = /<v>([^<]*)</.exec(content)?.[1] ?? '';
      // For a formula's result, openpyxl writes nothing and XlsxWriter writes 0.
      const hasNoResult = type === 'n' && (value === '' || (value === '0' && awaitsCalculation));
      if (hasNoResult && /<f[ >]/.test(content)) return asText(NOT_CALCULATED);
      // The reader would take an ISO date in this machine's time zone.
      if (type === 'd') return asText(value);
      const isPercent = type === 'n' && percentStyles.has(attributeIn(attributes, 's') ?? '');
      return isPercent && value !== '' ? asText(`${textOf(shifted(Number(value), 2))}%`) : cell;
    })
    .replace(/<row r="\d+"[^<>]*(?:\/>|><\/row>)/g, '');
}

/** The styles that show 0.0362 as 3.62%, by their number. */
function percentStylesIn(styles: string): Set<string> {
  const formats = new Set(PERCENT_FORMATS);
  for (const [tag] of styles.matchAll(/<numFmt [^<>]*>/g)) {
    // A percent sign in quotes or after a backslash is only a label.
    const code = attributeIn(tag, 'formatCode')?.replace(/&quot;.*?&quot;|\\./g, '');
    if (code?.includes('%')) formats.add(attributeIn(tag, 'numFmtId') ?? '');
  }
  const list = styles.slice(styles.indexOf('<cellXfs'), styles.indexOf('</cellXfs>'));
  return new Set(
    [...list.matchAll(/<xf\b[^<>]*>/g)].flatMap(([tag], index) =>
      formats.has(attributeIn(tag, 'numFmtId') ?? '0') ? [String(index)] : [],
    ),
  );
}

function attributeIn(tag: string, name: string): string | undefined {
  const start = tag.indexOf(` ${name}="`);
  return start < 0 ? undefined : tag.slice(start + name.length + 3).split('"', 1)[0];
}

/** One cell in a far corner, or with a garbled address, makes the reader fill in every cell before it. */
function extentOf(xml: string): { rows: number; columns: number } {
  let rows = countOf(/<(\w+:)?row\b/g, xml);
  let columns = 0;
  for (const [tag] of xml.matchAll(/<(?:\w+:)?(?:c|row)\s[^<]*/g)) {
    for (const [, address] of tag.matchAll(/\br\s*=\s*(?=(["'].{0,12}))/gs)) {
      const parts = /^(["'])([A-Z]{0,3})(\d{1,7})\1/.exec(address);
      if (!parts) throw new Error(`a cell's address starts ${quoted(address.slice(1))}`);
      const column = [...parts[2]].reduce((sum, letter) => 26 * sum + letter.charCodeAt(0) - 64, 0);
      rows = Math.max(rows, Number(parts[3]));
      columns = Math.max(columns, column);
    }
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
