import type { Curve } from '../market/curve.js';
import type { Day } from '../market/dates.js';
import { parseInstrument } from '../market/instrument.js';
import { LIMITS } from '../market/limits.js';
import type { StepCalendar } from '../market/steps.js';
import { median } from '../numerics/statistics.js';
import { AWAITED } from './coverage.js';
import { FirstQuoteScreen } from './first-quotes.js';
import { byAge, insertQuote, QUOTES_KEPT } from './kept-quotes.js';
import {
  type Bonds,
  curveOf,
  isBondQuote,
  moveBp,
  type Quote,
  type QuotedInstrument,
} from './listing.js';
import { isOtherScale, onUsualScale } from './premium-scale.js';
import { type SavedQuoteBook, savedQuote } from './saved.js';

interface Entry {
  readonly instrument: QuotedInstrument;
  /** Instruments of one group are expected to move together. */
  readonly group: string;
  close?: { readonly value: number; readonly step: Day };
  /** The value of a jump that the last step ended on. */
  lastJump?: number;
  /** The open step's newest quotes, oldest first. `calm` and `jumped` are always among them. */
  quotes: Quote[];
  /** The newest quote within the gate of the last close, and the newest beyond it. */
  calm?: Quote;
  jumped?: Quote;
}

/** A quote that is held back as wild, with the reason to give if the step ends that way. */
export interface UnconfirmedJump {
  readonly quote: Quote;
  readonly reason: string;
  /** Whether the quote in use may as well be the wrong one. */
  readonly inDoubt?: boolean;
}

/** A close this old is forgotten: the gate widens with its age, and by now stops nothing. */
const STEPS_REMEMBERED = 500;
/** An option's premium may truly grow or shrink many times over in a longer while than this. */
const DAYS_ON_SCALE = 7;
/** About how many quotes a closed step keeps. With many instruments, each keeps fewer. */
const QUOTES_PER_CLOSED_STEP = 1_000;

/** The quotes of the open step, screened against each instrument's last close. */
export class QuoteBook {
  private entries: Entry[] = [];
  private byId = new Map<string, Entry>();
  private inOrder = true;

  constructor(
    private readonly calendar: StepCalendar,
    private readonly bonds: Bonds,
    private readonly gateBp: number,
  ) {}

  get isEmpty(): boolean {
    return this.entries.every(({ quotes }) => quotes.length === 0);
  }

  /** False if the book holds as many instruments as it may, and this is not one of them. */
  hasRoomFor({ id }: QuotedInstrument): boolean {
    return this.entries.length < LIMITS.instruments || this.byId.has(id);
  }

  /** Returns whether the quote is news: neither a repeat, nor older than the one in use. */
  add(quote: Quote, step: Day): boolean {
    const entry = this.byId.get(quote.instrument.id) ?? this.enter(quote.instrument);
    const { quotes } = entry;
    const count = quotes.length;
    if (!insertQuote(quotes, quote)) return false;
    const isNewest = quotes.at(-1) === quote;
    if (isNewest && quotes.length > count) this.classify(entry, quote, step);
    else this.classifyAll(entry, step);
    if (quotes.length > QUOTES_KEPT) {
      const oldest = quotes.findIndex((held) => held !== entry.calm && held !== entry.jumped);
      if (oldest === 0) quotes.shift();
      else quotes.splice(oldest, 1);
    }
    return isNewest || entry.calm === quote;
  }

  /** Takes out the quote with this instrument and time. False if there is none. */
  cancel({ instrument, time }: Quote, step: Day): boolean {
    const entry = this.byId.get(instrument.id);
    if (!entry?.quotes.some((held) => held.time === time)) return false;
    entry.quotes = entry.quotes.filter((held) => held.time !== time);
    this.classifyAll(entry, step);
    return true;
  }

  /** Whether the open step has a quote for the instrument from this time or later. */
  covers(instrument: QuotedInstrument, time: number): boolean {
    return (this.byId.get(instrument.id)?.quotes.at(-1)?.time ?? -Infinity) >= time;
  }

  /** All that the open step keeps, instrument by instrument. */
  openQuotes(): Quote[] {
    return this.ordered().flatMap(({ quotes }) => quotes);
  }

  /** The quotes to use, in a fixed order, those held back, and the curves that jumped as a whole. */
  screen(step: Day): { quotes: Quote[]; held: UnconfirmedJump[]; jumpedCurves: Curve[] } {
    const quotes: Quote[] = [];
    const held: UnconfirmedJump[] = [];
    const jumps: string[] = [];
    let firstQuotes: FirstQuoteScreen | undefined;
    for (const entry of this.ordered()) {
      const { instrument, jumped, close } = entry;
      let quote = entry.calm;
      if (jumped && close) {
        if (!this.isConfirmed(entry, jumped, step)) {
          const reason = `jumped from a last close of ${close.value}, and no other quote confirmed it`;
          held.push({ quote: jumped, reason });
        } else if (jumped === entry.quotes.at(-1)) {
          quote = jumped;
          jumps.push(entry.group);
        }
      } else if (quote && !close && isBondQuote(instrument)) {
        firstQuotes ??= new FirstQuoteScreen(this.entries, this.bonds, step, this.gateBp);
        quote = firstQuotes.choose(entry, held);
      } else if (quote && 'strikePct' in instrument && !this.hasScale(entry, step)) {
        const usual = onUsualScale(entry.quotes, quote, close?.value);
        if (usual.quote !== quote) {
          const reason = `looks to be in another unit than the step's earlier quote, ${usual.quote.value}; premiums are in basis points`;
          held.push({ quote, reason, inDoubt: usual.inDoubt });
        }
        quote = usual.quote;
      }
      if (quote) quotes.push(quote);
    }
    const hasJumped = (curve: Curve): boolean => {
      const count = jumps.filter((group) => group === curve).length;
      const quoted = this.entries.filter(
        ({ group, quotes }) => group === curve && quotes.length > 0,
      );
      return count > 1 && 2 * count > quoted.length;
    };
    return { quotes, held, jumpedCurves: jumps.length > 1 ? AWAITED.filter(hasJumped) : [] };
  }

  /** The last close of each instrument that closed on or after a day. */
  closesSince(day: Day): { instrument: QuotedInstrument; value: number }[] {
    return this.ordered().flatMap(({ instrument, close }) =>
      close && close.step >= day ? [{ instrument, value: close.value }] : [],
    );
  }

  /**
   * Ends the step: the quotes that were used, as `screen` gave them, become the closes. Returns the
   * quotes from which the step can be run again.
   */
  commit(step: Day, used: readonly Quote[]): Quote[] {
    const depth = Math.floor(QUOTES_PER_CLOSED_STEP / Math.max(1, used.length));
    const kept: Quote[] = [];
    let next = 0;
    for (const entry of this.ordered()) {
      const { instrument, quotes, calm, jumped } = entry;
      const closing = used.at(next)?.instrument.id === instrument.id ? used[next++] : undefined;
      if (closing) entry.close = { value: closing.value, step };
      const endsOnJump = jumped && jumped !== closing && jumped === quotes.at(-1);
      entry.lastJump = endsOnJump ? jumped.value : undefined;
      for (let i = 0; i < quotes.length; i++) {
        const quote = quotes[i];
        const matters = quote === calm || quote === jumped || quote === closing;
        if (matters || i >= quotes.length - depth) kept.push(quote);
      }
      entry.quotes = [];
      entry.calm = entry.jumped = undefined;
    }
    const isRecent = ({ close }: Entry): boolean =>
      close !== undefined && this.calendar.stepsBetween(close.step, step) < STEPS_REMEMBERED;
    if (!this.entries.every(isRecent)) this.replace(this.entries.filter(isRecent));
    return kept;
  }

  /**
   * Each instrument's close, and its `calm` and `jumped` quotes with the places that they came
   * from.
   */
  save(): SavedQuoteBook {
    return this.ordered().map(({ instrument, close, lastJump, calm, jumped }) => ({
      instrument: instrument.id,
      close,
      lastJump,
      calm: calm && savedQuote(calm),
      jumped: jumped && savedQuote(jumped),
    }));
  }

  restore(book: SavedQuoteBook): void {
    this.replace([]);
    for (const { instrument: id, close, lastJump, ...open } of book) {
      const instrument = parseInstrument(id);
      if (instrument.kind === 'cpi') continue;
      const [calm, jumped] = [open.calm, open.jumped].map((one) => one && { instrument, ...one });
      const quotes = [calm ?? [], jumped ?? []].flat().sort(byAge);
      Object.assign(this.enter(instrument), { close, lastJump, quotes, calm, jumped });
    }
  }

  private classify(entry: Entry, quote: Quote, step: Day): void {
    const isPastGate = Math.abs(this.move(entry, quote, step)) > this.gate(entry, step);
    if (isPastGate || this.isOffScale(entry, quote, step)) entry.jumped = quote;
    else entry.calm = quote;
  }

  /** Whether it is an option whose last close is recent enough to show its unit. */
  private hasScale({ instrument, close }: Entry, step: Day): boolean {
    return close !== undefined && 'strikePct' in instrument && step - close.step <= DAYS_ON_SCALE;
  }

  private isOffScale(entry: Entry, { value }: Quote, step: Day): boolean {
    return this.hasScale(entry, step) && isOtherScale(value, entry.close?.value ?? value);
  }

  private classifyAll(entry: Entry, step: Day): void {
    entry.calm = entry.jumped = undefined;
    for (const quote of entry.quotes) this.classify(entry, quote, step);
  }

  /** A jump is true if its curve moved with it, or if the last step ended on it too. */
  private isConfirmed(entry: Entry, jumped: Quote, step: Day): boolean {
    const { lastJump } = entry;
    // A feed gets the unit of all its options wrong together, so they cannot confirm each other.
    if (this.isOffScale(entry, jumped, step)) {
      return lastJump !== undefined && !isOtherScale(jumped.value, lastJump);
    }
    if (
      lastJump !== undefined &&
      Math.abs(moveBp(jumped, lastJump, this.bonds, step)) <= this.gateBp
    ) {
      return true;
    }
    const moves: number[] = [];
    for (const other of this.entries) {
      const quote =
        other !== entry && other.group === entry.group && other.close && other.quotes.at(-1);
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
    // Every field is set from the start, so that all entries have one shape.
    const entry: Entry = {
      instrument,
      group,
      close: undefined,
      lastJump: undefined,
      quotes: [],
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
