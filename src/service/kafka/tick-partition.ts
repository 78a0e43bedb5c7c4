import { setImmediate as endOfTurn } from 'node:timers/promises';
import type { KafkaMessage } from '../../transport/kafka/client.js';
import type { Lease, PartitionWorker } from '../../transport/kafka/lease.js';
import type { Output } from '../../monitor/output.js';
import { rejectionOf } from '../../monitor/rejection.js';
import type { Context } from '../context.js';
import type { WarmStart } from '../warm-up.js';
import { Checkpointer, type Progress } from './checkpointer.js';
import type { Connection } from './connection.js';
import { decodeMessage, recordOf } from './messages.js';
import { Roster } from './roster.js';
import type { Position } from './seat.js';

/** Records that Kafka may owe an acknowledgement before consumption pauses. */
const BACKLOG_RECORDS = 1_000;
/** How long a batch may keep sockets, probes and heartbeats waiting. */
const SLICE_MS = 4;
const GAP_CHECK_MS = 5_000;
/** Readings of ticks that reached the broker longer ago than this are not called live. */
const BEHIND_MS = 30_000;
/** A lag that brings no record for this long is made of aborted ones and transactions' markers. */
const NOTHING_LEFT_MS = 10_000;

/** Turns one partition of the ticks topic into readings, for as long as its lease holds. */
export class TickPartition implements PartitionWorker {
  readonly roster: Roster;
  readonly from: number;
  /** Records that have yet to be handled. */
  lag: number;
  /** When the broker took the last record that was handled. */
  private receivedAt = 0;
  private workedAt = Date.now();
  private next: number;
  private gapCheckedAt = 0;
  private finishing = false;
  private readonly checkpointer: Checkpointer;

  static async open(
    lease: Lease,
    starts: readonly WarmStart[],
    connection: Connection,
    context: Context,
  ): Promise<TickPartition> {
    const { reader, checkpoints, settings } = connection;
    const { low, high } = await reader.bounds(lease.topic, lease.partition);
    const committed = (await reader.committed(settings.group, lease.topic, lease.partition)) ?? low;
    const position = { low, high, published: committed > high ? low : Math.max(low, committed) };
    const term = await checkpoints.claim();
    await lease.commit(position.published);
    await checkpoints.refresh();
    lease.signal.throwIfAborted();
    return new TickPartition(lease, term, position, starts, connection, context);
  }

  private constructor(
    readonly lease: Lease,
    term: number,
    private readonly position: Position,
    starts: readonly WarmStart[],
    private readonly connection: Connection,
    private readonly context: Context,
  ) {
    this.roster = new Roster(lease, position, starts, connection, context);
    this.next = this.from = this.roster.firstOffset();
    this.roster.reach(this.next);
    this.lag = position.high - this.next;
    this.checkpointer = new Checkpointer(lease, term, () => this.progress(), connection, context);
  }

  get isBehind(): boolean {
    const now = Date.now();
    return (
      this.lag > 1 && now - this.receivedAt > BEHIND_MS && now - this.workedAt < NOTHING_LEFT_MS
    );
  }

  async handle(messages: readonly KafkaMessage[], high: number): Promise<void> {
    this.workedAt = Date.now();
    const first = Number(messages[0].offset);
    if (high < this.next || (first > this.next && (await this.hasAgedOut()))) {
      return this.lease.reopen();
    }
    let sliceEnd = performance.now() + SLICE_MS;
    for (const message of messages) {
      if (this.finishing || this.lease.signal.aborted) return;
      const offset = Number(message.offset);
      if (offset < this.next) continue;
      for (let market; (market = this.take(message, offset));) await this.roster.settle(market);
      this.lag = high - this.next;
      if (performance.now() > sliceEnd) {
        await this.connection.flush(BACKLOG_RECORDS);
        await endOfTurn();
        this.workedAt = Date.now();
        sliceEnd = performance.now() + SLICE_MS;
      }
    }
    this.roster.reach(this.next);
    await this.connection.flush(BACKLOG_RECORDS);
  }

  /** The page first, since it does not wait for Kafka. */
  publish(outputs: readonly Output[]): void {
    for (const output of outputs) {
      this.context.outlets.publish(output);
      this.connection.send(output);
      if (output.type === 'reading' && output.data.final) this.checkpointer.noteClose(output.data);
      // Saving at once keeps a crash from paging anyone twice, nearly always.
      if (output.type === 'alert') {
        this.checkpointer.noteChange();
        this.checkpointer.saveSoon();
      }
    }
  }

  finish(): Promise<void> {
    this.finishing = true;
    return this.checkpointer.finish();
  }

  /** Handles a record whole, or not at all and names a market whose home must be settled first. */
  private take(message: KafkaMessage, offset: number): string | undefined {
    const { config, metrics } = this.context;
    const { roster, lease } = this;
    const record = recordOf(message, lease);
    const events = decodeMessage(message, record, config);
    for (const { type, market } of events) {
      if (type !== 'unreadable' && roster.isUnsettled(market)) return market;
    }

    const isNews = offset >= this.position.published;
    for (const event of events) {
      if (event.type === 'unreadable') {
        if (isNews) this.publish([{ type: 'rejected', data: rejectionOf(event) }]);
        continue;
      }
      const seat = roster.seats.get(event.market);
      if (seat) this.publish(seat.take(event, offset, record.text));
      else if (isNews && roster.homes.has(event.market)) {
        const reason = `market ${event.market} lives in partition ${roster.homes.get(event.market)}, and has turned up in partition ${lease.partition} too; key every record by its market`;
        const data = rejectionOf({
          ...record,
          code: 'wrong-partition',
          reason,
          market: event.market,
        });
        this.publish([{ type: 'rejected', data }]);
      }
    }
    this.next = offset + 1;
    this.receivedAt = record.receivedAt;
    this.checkpointer.noteChange();
    if (isNews) metrics.countRecord(Date.now() - record.receivedAt);
    return undefined;
  }

  /** Transactions leave gaps in offsets all the time, whereas ageing out takes a long stall. */
  private async hasAgedOut(): Promise<boolean> {
    if (Date.now() - this.gapCheckedAt < GAP_CHECK_MS) return false;
    const { topic, partition, signal } = this.lease;
    const { connection } = this;
    const { low } = await connection.patiently(
      () => connection.reader.bounds(topic, partition),
      signal,
    );
    this.gapCheckedAt = Date.now();
    return low > this.next;
  }

  private progress(): Progress | undefined {
    const offset = this.next;
    if (offset < this.position.published || this.roster.rebuilding) return undefined;
    const checkpoints = new Map<string, string>();
    for (const [market, seat] of this.roster.seats) {
      const checkpoint = seat.checkpoint(offset);
      if (checkpoint !== undefined) checkpoints.set(market, checkpoint);
    }
    return { offset, checkpoints };
  }
}
