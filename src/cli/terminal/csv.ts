import { csvLine } from '../../analysis/csv.js';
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
