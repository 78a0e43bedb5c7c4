import { parseInstrument } from '../market/instrument.js';
import { LIMITS } from '../market/limits.js';
import { byAge, insertQuote, QUOTES_KEPT } from './kept-quotes.js';
import type { Quote } from './listing.js';
import { type SavedMonitor, savedQuote } from './saved.js';

/** Quotes from just after a close, which wait while the step before may still get its closing ones. */
export class WaitingQuotes {
  private readonly byId = new Map<string, Quote[]>();

  /** Throws an InputError if an instrument is unreadable. */
  static restored(saved: SavedMonitor['waiting'] = []): WaitingQuotes {
    const waiting = new WaitingQuotes();
    for (const { instrument: id, ...quote } of saved) {
      const instrument = parseInstrument(id);
      if (instrument.kind !== 'cpi') waiting.add({ instrument, ...quote });
    }
    return waiting;
  }

  /** Any one of them. They all belong to one step. */
  get first(): Quote | undefined {
    for (const [quote] of this.byId.values()) return quote;
    return undefined;
  }

  /** False if too many instruments are waiting. */
  add(quote: Quote): boolean {
    const quotes = this.byId.get(quote.instrument.id) ?? [];
    if (quotes.length === 0 && this.byId.size >= LIMITS.instruments) return false;
    insertQuote(quotes, quote);
    if (quotes.length > QUOTES_KEPT) quotes.shift();
    this.byId.set(quote.instrument.id, quotes);
    return true;
  }

  /** Takes out the quote with this instrument and time. False if there is none. */
  cancel({ instrument: { id }, time }: Quote): boolean {
    const quotes = this.byId.get(id) ?? [];
    const at = quotes.findIndex((held) => held.time === time);
    if (at >= 0) quotes.splice(at, 1);
    if (quotes.length === 0) this.byId.delete(id);
    return at >= 0;
  }

  /** Empties the queue, and gives its quotes oldest first. */
  release(): Quote[] {
    const quotes = [...this.byId.values()].flat().sort(byAge);
    this.byId.clear();
    return quotes;
  }

  save(): SavedMonitor['waiting'] {
    const quotes = [...this.byId.values()].flat();
    return quotes.map((quote) => ({ instrument: quote.instrument.id, ...savedQuote(quote) }));
  }
}
