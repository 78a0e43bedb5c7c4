import { setImmediate as endOfTurn } from 'node:timers/promises';
import { concatAll, from, type Observable } from 'rxjs';
import type { Price } from '../pipeline/conflate.js';
import type { LogRecord, TickClaim } from '../transport/log.js';
import type { Context } from './context.js';
import type { HeldMarkets } from './held-markets.js';

/** Work that has waited this long means that we are behind, and ticks are conflated. */
const BEHIND_MS = 100;
/** Readings stop counting as live after this long behind, or if their ticks are OLD_TICK_MS old. */
const LONG_BEHIND_MS = 5_000;
const OLD_TICK_MS = 30_000;
/** If no record comes for this long, the lag is only aborted records and transaction markers. */
const NOTHING_LEFT_MS = 1_000;
/** How long ticks may keep sockets, probes and heartbeats waiting. Each slice ends in a pricing. */
const SLICE_MS = { keepingUp: 4, behind: 200 };
/** Reading pauses while more outputs than this wait to be acknowledged. */
const BACKLOG_RECORDS = 400;

const PRICE: Price = { type: 'price' };

/**
 * Pulls a claim's records no faster than they are handled and their outputs written, since RxJS
 * has no backpressure. They come in synchronous slices, between which the state is whole.
 */
export class TickReader {
  /** Whether the current slice is to be conflated. */
  isBehind = false;
  /** When the present backlog of records began. */
  private busySince?: number;
  private waitingSince?: number;
  private newestTime = 0;

  constructor(
    private readonly claim: TickClaim,
    private readonly markets: HeldMarkets,
    private readonly context: Context,
  ) {}

  /** Records of the log that have yet to be handled. */
  get lag(): number {
    return Math.max(0, this.claim.end - this.markets.offset);
  }

  get isCatchingUp(): boolean {
    const now = Date.now();
    if (this.lag <= 1 || this.busySince === undefined) return false;
    if (now - (this.waitingSince ?? now) > NOTHING_LEFT_MS) return false;
    return now - this.busySince > LONG_BEHIND_MS || now - this.newestTime > OLD_TICK_MS;
  }

  /** Resumes the markets first. Each slice is followed by a `Price`. */
  records(): Observable<LogRecord | Price> {
    return from(this.slices()).pipe(concatAll());
  }

  private async *slices(): AsyncGenerator<Iterable<LogRecord | Price>> {
    const { markets, context } = this;
    await markets.resume();
    yield [PRICE];
    for (;;) {
      const batch = { records: await this.read(), next: 0 };
      while (batch.next < batch.records.length) {
        for (const warm of markets.marketsStartingIn(batch.records[batch.next])) {
          await markets.place(warm);
          yield [PRICE];
        }
        yield this.slice(batch);
        await context.log.flush(BACKLOG_RECORDS);
        await endOfTurn();
      }
    }
  }

  private async read(): Promise<readonly LogRecord[]> {
    if (this.lag <= 1) this.busySince = undefined;
    this.isBehind = false;
    const asked = (this.waitingSince = Date.now());
    const records = await this.claim.read(this.markets.offset);
    this.waitingSince = undefined;
    const now = Date.now();
    if (this.busySince === undefined || now - asked > NOTHING_LEFT_MS) this.busySince = now;
    return records;
  }

  private *slice(batch: {
    records: readonly LogRecord[];
    next: number;
  }): Generator<LogRecord | Price> {
    const { records, next: start } = batch;
    const { markets } = this;
    this.isBehind = Date.now() - (this.busySince ?? Infinity) > BEHIND_MS;
    const end = performance.now() + (this.isBehind ? SLICE_MS.behind : SLICE_MS.keepingUp);
    do {
      const record = records[batch.next++];
      markets.offset = record.offset;
      yield record;
      markets.offset++;
    } while (
      batch.next < records.length &&
      performance.now() < end &&
      markets.marketsStartingIn(records[batch.next]).length === 0
    );
    yield PRICE;

    const now = Date.now();
    for (const { offset, time } of records.slice(start, batch.next)) {
      if (offset >= (this.claim.committed ?? 0)) this.context.metrics.countRecord(now - time);
      this.newestTime = time;
    }
  }
}
