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
