import type { Day } from '../market/dates.js';
import { parseInstrument } from '../market/instrument.js';
import { LIMITS } from '../market/limits.js';
import type { StepCalendar } from '../market/steps.js';
import { median } from '../numerics/statistics.js';
import { type Bonds, curveOf, moveBp, type Quote, type QuotedInstrument } from './listing.js';
import type { SavedQuote, SavedQuoteBook } from './saved.js';

interface Entry {
  readonly instrument: QuotedInstrument;
  /** Instruments of one group are expected to move together. */
  readonly group: string;
  close?: { readonly value: number; readonly step: Day };
  /** The value of a jump that the last step ended on. */
  lastJump?: number;
  calm?: Quote;
  jumped?: Quote;
}

export interface UnconfirmedJump {
  readonly quote: Quote;
  readonly lastClose: number;
}

/** By then the gate is so wide that a close says nothing. */
const STEPS_REMEMBERED = 500;

/**
 * The quotes of the open step, screened against each instrument's last close. Which of them are used
 * depends only on the set of quotes given, never on their order or repetition.
 */
export class QuoteBook {
  private entries: Entry[] = [];
  private byId = new Map<string, Entry>();
  private inOrder = true;

  constructor(
    private readonly calendar: StepCalendar,
    private readonly bonds: Bonds,
    private readonly gateBp: number,
  ) {}

  /** False if the book already holds as many instruments as it may. */
  add(quote: Quote, step: Day): boolean {
    const known = this.byId.get(quote.instrument.id);
    if (!known && this.entries.length >= LIMITS.instruments) return false;
    const entry = known ?? this.enter(quote.instrument);
    if (Math.abs(this.move(entry, quote, step)) > this.gate(entry, step)) {
      if (supersedes(quote, entry.jumped)) entry.jumped = quote;
    } else if (supersedes(quote, entry.calm)) {
      entry.calm = quote;
    }
    return true;
  }

  /** Whether the open step has a quote for the instrument from this time or later. */
  covers(instrument: QuotedInstrument, time: number): boolean {
    const entry = this.byId.get(instrument.id);
    return entry !== undefined && (newestOf(entry)?.time ?? -Infinity) >= time;
  }

  /** The quotes to use, in a fixed order, and the jumps that are held back. */
  screen(step: Day): { quotes: Quote[]; held: UnconfirmedJump[] } {
    const quotes: Quote[] = [];
    const held: UnconfirmedJump[] = [];
    for (const entry of this.ordered()) {
      const { jumped, close } = entry;
      let quote = entry.calm;
      if (jumped && close) {
        if (!this.isConfirmed(entry, jumped, step))
          held.push({ quote: jumped, lastClose: close.value });
        else if (supersedes(jumped, quote)) quote = jumped;
      }
      if (quote) quotes.push(quote);
    }
    return { quotes, held };
  }

  /** The last close of each instrument that closed on or after a day. */
  closesSince(day: Day): { instrument: QuotedInstrument; value: number }[] {
    return this.ordered().flatMap(({ instrument, close }) =>
      close && close.step >= day ? [{ instrument, value: close.value }] : [],
    );
  }

  /** Ends the step: the quotes that were used become the closes. */
  commit(step: Day, used: readonly Quote[]): void {
    const closing = new Set(used);
    for (const entry of this.entries) {
      const { calm, jumped } = entry;
      const quote = jumped && closing.has(jumped) ? jumped : calm;
      if (quote) entry.close = { value: quote.value, step };
      entry.lastJump =
        jumped && jumped !== quote && supersedes(jumped, calm) ? jumped.value : undefined;
      entry.calm = entry.jumped = undefined;
    }
    const isRecent = ({ close }: Entry): boolean =>
      close !== undefined && this.calendar.stepsBetween(close.step, step) < STEPS_REMEMBERED;
    if (!this.entries.every(isRecent)) this.replace(this.entries.filter(isRecent));
  }

  save(): SavedQuoteBook {
    const saved = (quote?: Quote): SavedQuote | undefined =>
      quote && {
        value: quote.value,
        time: quote.time,
        place: quote.place,
        settlement: quote.settlement,
      };
    return this.ordered().map(({ instrument, close, lastJump, calm, jumped }) => ({
      instrument: instrument.id,
      close,
      lastJump,
      calm: saved(calm),
      jumped: saved(jumped),
    }));
  }

  restore(book: SavedQuoteBook): void {
    this.replace([]);
    for (const { instrument: id, close, lastJump, calm, jumped } of book) {
      const instrument = parseInstrument(id);
      if (instrument.kind === 'cpi') continue;
      Object.assign(this.enter(instrument), {
        close,
        lastJump,
        calm: calm && { instrument, ...calm },
        jumped: jumped && { instrument, ...jumped },
      });
    }
  }

  /** A jump is true if its curve moved with it, or if the last step ended on it too. */
  private isConfirmed(entry: Entry, jumped: Quote, step: Day): boolean {
    const { lastJump } = entry;
    if (
      lastJump !== undefined &&
      Math.abs(moveBp(jumped, lastJump, this.bonds, step)) <= this.gateBp
    ) {
      return true;
    }
    const moves: number[] = [];
    for (const other of this.entries) {
      const quote =
        other !== entry && other.group === entry.group && other.close && newestOf(other);
      if (quote) moves.push(this.move(other, quote, step));
    }
    return Math.abs(this.move(entry, jumped, step) - median(moves)) <= this.gate(entry, step);
  }

  private move({ close }: Entry, quote: Quote, step: Day): number {
    return close ? moveBp(quote, close.value, this.bonds, step) : 0;
  }

  private gate({ close }: Entry, step: Day): number {
    return close ? this.gateBp * Math.sqrt(this.calendar.stepsBetween(close.step, step)) : Infinity;
  }

  private enter(instrument: QuotedInstrument): Entry {
    const curve = curveOf(instrument, this.bonds);
    // Caps and floors move in opposite directions.
    const group = curve === 'option' ? instrument.kind : curve;
    const entry: Entry = {
      instrument,
      group,
      close: undefined,
      lastJump: undefined,
      calm: undefined,
      jumped: undefined,
    };
    this.entries.push(entry);
    this.byId.set(instrument.id, entry);
    this.inOrder = false;
    return entry;
  }

  private replace(entries: Entry[]): void {
    this.entries = entries;
    this.byId = new Map(entries.map((entry) => [entry.instrument.id, entry]));
  }

  private ordered(): Entry[] {
    if (!this.inOrder) this.entries.sort((a, b) => (a.instrument.id < b.instrument.id ? -1 : 1));
    this.inOrder = true;
    return this.entries;
  }
}

/** The newer quote wins, and at equal times the larger, so that arrival order never decides. */
function supersedes(quote: Quote, held: Quote | undefined): boolean {
  return !held || quote.time > held.time || (quote.time === held.time && quote.value > held.value);
}

function newestOf({ calm, jumped }: Entry): Quote | undefined {
  return jumped && supersedes(jumped, calm) ? jumped : calm;
}
