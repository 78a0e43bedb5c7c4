import type { Column, Printer } from './printer.js';

/** The header is printed even if no row follows. A missing figure is an empty cell. */
export function csvPrinter<Message>(columns: readonly Column<Message>[]): Printer<Message> {
  let header = csvLine(columns.map(({ head }) => head));
  const takeHeader = (): string => {
    const taken = header;
    header = '';
    return taken;
  };
  return {
    print: (message) => takeHeader() + csvLine(columns.map(({ cell }) => cell(message))),
    end: takeHeader,
  };
}

export function csvLine(cells: readonly (string | number | boolean | undefined)[]): string {
  return `${cells.map((cell) => (typeof cell === 'string' ? csvText(cell) : String(cell ?? ''))).join(',')}\n`;
}

/** An apostrophe keeps a spreadsheet from running text as a formula. */
function csvText(text: string): string {
  const inert = /^\s*[=+\-@]|^[\t\r]/.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}
