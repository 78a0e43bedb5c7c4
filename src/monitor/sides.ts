import { type Day, formatDay } from '../market/dates.js';
import type { Tick } from '../market/events.js';
import { type Instrument, parseInstrument } from '../market/instrument.js';
import { LIMITS } from '../market/limits.js';
import type { Market } from '../market/market.js';
import { isOneSided, spreadFault } from '../market/quote-value.js';
import type { Outbox } from './outbox.js';
import type { SavedSides } from './saved.js';

type Side = NonNullable<SavedSides[number]['bid']>;

interface Pair {
  readonly instrument: Instrument;
  readonly day: Day;
  bid?: Side;
  ask?: Side;
}

const SIDES = ['bid', 'ask'] as const;

/** Each instrument's newest bid and ask of the trading day, so that an update of one gives a mid. */
export class Sides {
  private pairs = new Map<string, Pair>();

  constructor(private readonly market: Market) {}

  /** The tick as a quote, or undefined if it is one side with no sound other side. */
  complete(tick: Tick, place: string, outbox: Outbox): Tick | undefined {
    if (tick.action) this.forget(tick);
    if (tick.bid === undefined && tick.ask === undefined) return tick;
    const pair = this.keep(tick, place, outbox);
    if (!isOneSided(tick)) return tick;
    if (!pair) {
      const reason = 'is one side of a quote, and the other side of its day is no longer kept';
      outbox.refuse(undefined, { ...tick, place }, 'unpaired', reason);
      return undefined;
    }

    const { bid, ask } = pair;
    if (!bid || !ask) return undefined;
    const fault = spreadFault(tick.instrument, bid.value, ask.value);
    if (!fault) {
      return { ...tick, time: Math.max(bid.time, ask.time), value: (bid.value + ask.value) / 2 };
    }
    outbox.refuse(undefined, { ...tick, place }, 'unpaired', `makes no quote: ${fault}`);
    return undefined;
  }

  /** Forgets the sides of a day and those before it, and reports any that never found its other. */
  closeThrough(day: Day, outbox: Outbox): void {
    for (const pair of this.pairs.values()) if (pair.day <= day) this.drop(pair, outbox);
  }

  save(): SavedSides {
    return [...this.pairs.values()].map((pair) => ({ ...pair, instrument: pair.instrument.id }));
  }

  /** Throws an InputError, and changes nothing, if an instrument is unreadable. */
  restore(saved: SavedSides = []): void {
    this.pairs = new Map(
      saved.map((pair) => [
        pair.instrument,
        { ...pair, instrument: parseInstrument(pair.instrument) },
      ]),
    );
  }

  private keep(tick: Tick, place: string, outbox: Outbox): Pair | undefined {
    const { instrument, time } = tick;
    const day = this.market.tradingDayOf(time);
    let pair = this.pairs.get(instrument.id);
    if (pair ? day < pair.day : this.pairs.size >= LIMITS.instruments) return undefined;
    if (pair?.day !== day) {
      if (pair) this.drop(pair, outbox);
      this.pairs.set(instrument.id, (pair = { instrument, day }));
    }
    for (const side of SIDES) {
      const value = tick[side];
      if (value !== undefined && time >= (pair[side]?.time ?? time)) {
        pair[side] = { value, time, place };
      }
    }
    return pair;
  }

  private forget({ instrument, time }: Tick): void {
    const pair = this.pairs.get(instrument.id);
    for (const side of SIDES) if (pair?.[side]?.time === time) pair[side] = undefined;
  }

  private drop({ instrument, day, bid, ask }: Pair, outbox: Outbox): void {
    this.pairs.delete(instrument.id);
    const alone = bid && ask ? undefined : (bid ?? ask);
    if (!alone) return;
    const tick = { ...alone, instrument, bid: bid?.value, ask: ask?.value };
    const reason = `is ${bid ? 'a bid, and no ask' : 'an ask, and no bid'} came for ${formatDay(day)}`;
    outbox.refuse(undefined, tick, 'unpaired', reason);
  }
}
