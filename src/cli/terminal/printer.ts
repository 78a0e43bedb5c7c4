import { csvLine } from '../../analysis/csv.js';
import { serialise } from '../../monitor/json/serialise.js';

/** Turns messages into text, one at a time, so that output of any length needs no memory. */
export interface Printer<Message> {
  print(message: Message): string;
  /** What follows the last message. */
  end?(): string;
}

export interface Column<Message> {
  readonly head: string;
  readonly cell: (message: Message) => string | number | boolean | undefined;
}

/** Users' text with nothing in it that a terminal would act on. */
export function printable(text: string): string {
  return text.replace(
    /[^\P{Cc}\n]/gu,
    (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );
}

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

export const jsonLines: Printer<object> = { print: (message) => `${serialise(message)}\n` };
