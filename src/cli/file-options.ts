import { type Command, InvalidArgumentError, Option } from 'commander';
import {
  DATE_ORDERS,
  DECIMAL_MARKS,
  LONGEST_SETTLEMENT_LAG,
  UNITS,
} from '../sources/files/hints.js';
import {
  type Files,
  mergeReference,
  readFiles,
  readNamedReference,
  type ReadOptions,
} from '../sources/files/read-files.js';
import { printable } from './terminal/printer.js';
import { RATE_KINDS } from '../market/instrument.js';
import { isTimeZone } from '../market/time-zone.js';
import type { MarketEvent } from '../market/events.js';
import { createMarkets, type MarketTerms, PREMIUMS } from '../market/market.js';
import { pastEvents } from '../pipeline/past-events.js';
import { dayOption, positiveOption } from './options.js';

/** The flags of `withReferenceFiles`, as commander gives them. */
export interface ReferenceFlags {
  readonly bonds?: string;
  readonly cpi?: string;
  readonly positions?: string;
}

/** The one flag of `withReadingHints` that changes a market's terms: see `withPremiums`. */
export interface PremiumsFlag {
  readonly premiums?: MarketTerms['premiums'];
}

/** Adds the flags that settle an ambiguous file: ReadingHints, and --premiums. */
export function withReadingHints(command: Command): Command {
  const options = [
    new Option(
      '--map <name=target>',
      'read a column or symbol as an instrument, cpi, ignore, or a role such as date (repeatable)',
    ).argParser(mapOption),
    new Option('--curve <kind>', 'what columns named only by a tenor hold').choices(RATE_KINDS),
    new Option('--units <unit>', 'of rates that could be in more than one').choices(UNITS),
    new Option('--date-order <order>', 'of dates such as 01/02/2026').choices(DATE_ORDERS),
    new Option('--decimal-mark <mark>', 'of numbers such as 1,250').choices(DECIMAL_MARKS),
    new Option('--date <date>', 'the day of bond prices that carry none').argParser(dayOption),
    new Option(
      '--settlement-lag <days>',
      'business days until bond prices settle (usually 1)',
    ).argParser(lagOption),
    new Option('--premiums <kind>', 'caps and floors are paid for today, or at maturity').choices(
      PREMIUMS,
    ),
    new Option(
      '--face-unit <n>',
      'the face that 1 stands for in positions, such as 1000',
    ).argParser(positiveOption),
    new Option('--time-zone <zone>', 'of times with no offset').argParser(timeZoneOption),
    new Option('--monthly', "take monthly means as each month's last close"),
    new Option('--sheet <name>', 'read only this sheet of a workbook'),
  ];
  for (const option of options) command.addOption(option.helpGroup('Where a file is ambiguous:'));
  return command;
}

/** Adds --bonds and --cpi, and --positions if asked. */
export function withReferenceFiles(command: Command, { positions = false } = {}): Command {
  command
    .option('--bonds <file>', 'a list of TIPS, for their floors')
    .option('--cpi <file>', 'monthly CPI, not seasonally adjusted');
  return positions ? command.option('--positions <file>', 'CUSIPs and face amounts held') : command;
}

export function printNote(note: string): void {
  process.stderr.write(`note: ${printable(note)}\n`);
}

/** Reads a command's files with its reference files, and prints the notes on standard error. */
export async function readCommandFiles(
  paths: readonly string[],
  flags: ReadOptions & ReferenceFlags,
): Promise<Pick<Files, 'reference'> & { inputs: AsyncGenerator<MarketEvent[]> }> {
  const named = await readNamedReference(flags, { ...flags, onNote: printNote });
  const { inputs, reference, notes } = await readFiles(paths, flags);
  notes.forEach(printNote);
  const events = pastEvents(inputs, flags.markets ?? createMarkets(), Date.now(), {
    mayRunOn: true,
  });
  return { inputs: events, reference: mergeReference(named, reference) };
}

function mapOption(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const split = text.lastIndexOf('=');
  if (split < 1) throw new InvalidArgumentError("Write it as 'US 5Y real=real-zero:5y'.");
  return { ...earlier, [text.slice(0, split)]: text.slice(split + 1) };
}

function lagOption(text: string): number {
  if (/^\d$/.test(text) && Number(text) <= LONGEST_SETTLEMENT_LAG) return Number(text);
  throw new InvalidArgumentError(`Write a whole number from 0 to ${LONGEST_SETTLEMENT_LAG}.`);
}

function timeZoneOption(text: string): string {
  if (isTimeZone(text)) return text;
  throw new InvalidArgumentError('Write a zone such as America/New_York or UTC.');
}
