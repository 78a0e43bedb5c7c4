import { InputError } from '../market/input-error.js';
import { parseInstrument } from '../market/instrument.js';
import type { Quote } from './listing.js';

/** How many of an instrument's newest quotes a step keeps, to fall back on when one is cancelled. */
export const QUOTES_KEPT = 8;

/** Orders one instrument's quotes. One from a fast clock counts from when it really came. */
export function byAge(a: Quote, b: Quote): number {
  return (a.latestTime ?? a.time) - (b.latestTime ?? b.time) || a.time - b.time;
}

/**
 * Puts a quote among its instrument's, which are held oldest first. At equal times the later
 * record wins. False if it only repeats one that is there.
 */
export function insertQuote(quotes: Quote[], quote: Quote): boolean {
  for (let i = quotes.length - 1; i >= 0; i--) {
    const held = quotes[i];
    if (held.time !== quote.time) continue;
    if (held.value === quote.value && held.settlement === quote.settlement) return false;
    quotes.splice(i, 1);
  }
  let at = quotes.length;
  while (at > 0 && byAge(quotes[at - 1], quote) > 0) at--;
  if (at === quotes.length) quotes.push(quote);
  else quotes.splice(at, 0, quote);
  return true;
}

/** Quotes as short text, for a checkpoint: `real-zero:5y 1212523200000,1.5 60000,1.51;…`. */
export function packQuotes(quotes: readonly Quote[]): string {
  let text = '';
  let before: Quote | undefined;
  for (const quote of quotes) {
    const { instrument, time, value, settlement, latestTime } = quote;
    if (before?.instrument.id !== instrument.id) text += (before ? ';' : '') + instrument.id;
    // Each time is written as its distance from the one before.
    text += ` ${time - (before?.time ?? 0)},${value}`;
    if (settlement !== undefined || latestTime !== undefined) {
      text += `,${settlement ?? ''},${latestTime ?? ''}`;
    }
    before = quote;
  }
  return text;
}

/** Throws an InputError if the text is damaged. */
export function unpackQuotes(text: string): Quote[] {
  const quotes: Quote[] = [];
  let time = 0;
  for (const part of text === '' ? [] : text.split(';')) {
    const [id, ...packed] = part.split(' ');
    const instrument = parseInstrument(id);
    for (const fields of packed) {
      const [gap = NaN, value = NaN, settlement, latestTime]: (number | undefined)[] = fields
        .split(',')
        .map((field) => (field === '' ? undefined : Number(field)));
      time += gap;
      const total = time + value + (settlement ?? 0) + (latestTime ?? 0);
      if (instrument.kind === 'cpi' || !Number.isFinite(total)) {
        throw new InputError(`the saved state is damaged: a kept quote of ${id} is unreadable`);
      }
      quotes.push({ instrument, value, time, place: 'a checkpoint', settlement, latestTime });
    }
  }
  return quotes;
}
