import { type Curve, CURVE_NAMES } from '../market/curve.js';
import type { Shortfall } from './coverage.js';
import type { Quote } from './listing.js';
import type { UnconfirmedJump } from './quote-book.js';
import type { Finding } from './reading.js';

export function thinFindings(shortfalls: readonly Shortfall[]): Finding[] {
  if (shortfalls.length === 0) return [];
  const message = `Do not book this close: it has only ${counted(shortfalls)}.`;
  return [{ status: 'degraded', code: 'thin-close', message }];
}

/** Every step starts short of quotes. That is a fault only for a curve that the last close lacked. */
export function stillThinFindings(shortfalls: readonly Shortfall[]): Finding[] {
  const lasting = shortfalls.filter(({ atLastClose }) => atLastClose);
  if (lasting.length === 0) return [];
  const message = `The last close was thin, and this step has only ${counted(lasting)} so far.`;
  return [{ status: 'degraded', code: 'thin-close', message }];
}

/** A curve's quotes confirm each other's jumps, but a feed can get a whole curve wrong. */
export function jumpFindings(curves: readonly Curve[]): Finding[] {
  return curves.map((curve) => {
    const message = `Most of the ${CURVE_NAMES[curve]} have jumped past the gate since their last close. They are used, but check the feed.`;
    return { status: 'degraded', code: 'curve-jumped', message };
  });
}

export function scaleFindings(held: readonly UnconfirmedJump[]): Finding[] {
  const doubt = held.find(({ inDoubt }) => inDoubt);
  if (!doubt) return [];
  const { instrument, value } = doubt.quote;
  const message = `${instrument.id} at ${value} ${doubt.reason}. The earlier is used: cancel whichever is wrong.`;
  return [{ status: 'degraded', code: 'units-doubtful', message }];
}

export function clockFindings(quotes: readonly Quote[]): Finding[] {
  const ahead = quotes.find(({ latestTime }) => latestTime !== undefined);
  if (ahead?.latestTime === undefined) return [];
  const seconds = Math.ceil((ahead.time - ahead.latestTime) / 1_000);
  const message = `${ahead.instrument.id} was dated over ${seconds} s after it arrived, so its source's clock is fast. It counts from its arrival.`;
  return [{ status: 'ok', code: 'clock-ahead', message }];
}

function counted(shortfalls: readonly Shortfall[]): string {
  return shortfalls
    .map(({ curve, count, usual }) => `${count} of the usual ${usual} ${CURVE_NAMES[curve]}`)
    .join(' and ');
}
