import { strToU8, zipSync } from 'fflate';
import { readFiles } from '../../src/sources/files/read-files.js';
import { scratchFile } from './cli.js';

/** Everything that `readFiles` gives, with each tick as `time instrument value`. */
export async function readAll(paths: string[], options = {}) {
  const { inputs, reference, notes } = await readFiles(paths, options);
  const events = [];
  for await (const batch of inputs) events.push(...batch);
  const snapshots = events.filter((event) => event.type === 'snapshot');
  return {
    events,
    snapshots,
    quotes: snapshots.flatMap(({ ticks }) =>
      ticks.map(({ time, instrument, value }) => {
        const minute = new Date(time).toISOString().slice(0, 16);
        return `${minute} ${instrument.id} ${value}`;
      }),
    ),
    faults: events
      .filter((event) => event.type === 'unreadable')
      .map(({ place, reason }) => `${place.replace(/^.*\//, '')}: ${reason}`),
    notes: notes.join('\n'),
    ...reference,
  };
}

export const readText = (content: string | Uint8Array, options = {}, name = 'data.csv') =>
  readAll([scratchFile(name, content)], options);

export const lines = (...rows: string[]) => `${rows.join('\n')}\n`;

/** An xlsx file. A cell is text, a number, or `{ date }` for a day number in a date format. */
export function workbook(sheets: Record<string, unknown[][] | string>) {
  const names = Object.keys(sheets);
  const main = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"';
  const relationships = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
  const cell = (value, column, row) => {
    const at = `r="${String.fromCharCode(65 + column)}${row + 1}"`;
    if (typeof value === 'string') return `<c ${at} t="inlineStr"><is><t>${value}</t></is></c>`;
    return value.date ? `<c ${at} s="1"><v>${value.date}</v></c>` : `<c ${at}><v>${value}</v></c>`;
  };
  const rowsOf = (rows) =>
    typeof rows === 'string'
      ? rows
      : rows
          .map(
            (cells, row) =>
              `<row r="${row + 1}">${cells.map((value, column) => cell(value, column, row)).join('')}</row>`,
          )
          .join('');
  const parts = {
    'xl/workbook.xml': `<workbook ${main} xmlns:r="${relationships}"><sheets>${names.map((name, i) => `<sheet name="${name}" sheetId="${i + 1}" r:id="s${i}"/>`).join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${names.map((_, i) => `<Relationship Id="s${i}" Type="${relationships}/worksheet" Target="worksheets/sheet${i}.xml"/>`).join('')}<Relationship Id="st" Type="${relationships}/styles" Target="styles.xml"/></Relationships>`,
    'xl/styles.xml': `<styleSheet ${main}><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>`,
    ...Object.fromEntries(
      names.map((name, i) => [
        `xl/worksheets/sheet${i}.xml`,
        `<worksheet ${main}><sheetData>${rowsOf(sheets[name])}</sheetData></worksheet>`,
      ]),
    ),
  };
  return zipSync(
    Object.fromEntries(Object.entries(parts).map(([path, xml]) => [path, strToU8(xml)])),
    { mtime: '2020-01-01' },
  );
}

/** The Treasury's Atom feed, with a record for each `[date, fields]`. */
export function treasuryFeed(entries: [string, Record<string, unknown>][]) {
  const entry = ([date, fields]) =>
    `<entry><content type="application/xml"><m:properties><d:NEW_DATE m:type="Edm.DateTime">${date}T00:00:00</d:NEW_DATE>${Object.entries(
      fields,
    )
      .map(([key, value]) =>
        value === null ? `<d:${key} m:null="true" />` : `<d:${key}>${value}</d:${key}>`,
      )
      .join('')}</m:properties></content></entry>`;
  return `<?xml version="1.0" encoding="utf-8"?>\n<feed xmlns:d="d" xmlns:m="m">\n${entries.map(entry).join('\n')}\n</feed>\n`;
}

/** An answer of the BLS's API, with a record for each `[year, period, value]`. */
export function blsAnswer(data: [number, string, unknown][], seriesID = 'CUUR0000SA0') {
  const records = data.map(([year, period, value]) => ({
    year: String(year),
    period,
    value: String(value),
    footnotes: [{}],
  }));
  return JSON.stringify({
    status: 'REQUEST_SUCCEEDED',
    message: [],
    Results: { series: [{ seriesID, data: records }] },
  });
}
