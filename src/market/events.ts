import type { Day } from './dates.js';
import type { Instrument } from './instrument.js';

/** What a tick does to the quote with its instrument and time, or to its month's CPI. */
export const TICK_ACTIONS = ['correct', 'cancel'] as const;
export type TickAction = (typeof TICK_ACTIONS)[number];

export interface Tick {
  /** Event time, in epoch milliseconds. */
  readonly time: number;
  readonly instrument: Instrument;
  /** In the unit that a desk quotes. A one-sided update has its side here; a cancellation has NaN. */
  readonly value: number;
  /** The sides that came with it. With only one, it is no quote until it is paired with the other. */
  readonly bid?: number;
  readonly ask?: number;
  readonly action?: TickAction;
  /** Only on a tick from a fast clock: the latest that its time can truly be. */
  readonly latestTime?: number;
  /** When a bond's quote settles, if its source says. Otherwise it is the next business day. */
  readonly settlement?: Day;
  /** Its own row, where a snapshot joins the rows of tables. */
  readonly place?: string;
}

/** One Kafka record or one line of a file, not yet decoded. */
export interface RawRecord {
  readonly type: 'record';
  readonly text: string;
  /** Where it came from, such as `ticks.jsonl:12` or `market.ticks[0]@48211`. */
  readonly place: string;
  /** The broker's timestamp. A tick dated well after it is rejected. */
  readonly receivedAt?: number;
}

/** Ticks of one market that give one reading together. A lone tick is a snapshot of one. */
export interface Snapshot {
  readonly type: 'snapshot';
  readonly market: string;
  readonly ticks: readonly Tick[];
  readonly place: string;
}

export interface Close {
  readonly type: 'close';
  readonly market: string;
  readonly day: Day;
  readonly place: string;
}

/** The end of a replay: every open step is committed. */
export interface End {
  readonly type: 'end';
}

/** Input that could not be read. It travels on as a value, so the stream never stops for it. */
export interface Unreadable {
  readonly type: 'unreadable';
  readonly code: 'malformed' | 'future' | 'limit';
  readonly reason: string;
  readonly place: string;
  readonly market?: string;
  readonly text?: string;
}

export type MarketEvent = Snapshot | Close | End | Unreadable;

/** What a source gives the pipeline. Readers of tables decode as they go; other sources do not. */
export type Input = RawRecord | MarketEvent;
