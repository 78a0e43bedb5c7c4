import { rootCause } from '../../transport/kafka/client.js';
import type { Lease } from '../../transport/kafka/lease.js';
import { isOutage } from '../../transport/kafka/outages.js';
import type { Reading } from '../../monitor/reading.js';
import type { Context } from '../context.js';
import { packClose } from '../page-closes.js';
import type { Connection } from './connection.js';

/** A replay makes final readings far faster than they are worth keeping for the page. */
const CLOSES_WAITING = 600;

export interface Progress {
  /** The partition's first offset that has not been handled. */
  readonly offset: number;
  /** By market, the state as of that offset. */
  readonly checkpoints: ReadonlyMap<string, string>;
}

/** Saves one partition's progress on an interval, one write at a time, beside the tick path. */
export class Checkpointer {
  private changed = false;
  private readonly closes: Reading[] = [];
  private writing: Promise<void> = Promise.resolve();
  private queued = false;

  constructor(
    private readonly lease: Lease,
    private readonly term: number,
    private readonly progress: () => Progress | undefined,
    private readonly connection: Connection,
    private readonly context: Context,
  ) {
    const intervalMs = 1000 * context.config.checkpoints.intervalSeconds;
    const timer = setInterval(() => this.saveSoon(), intervalMs);
    if (lease.signal.aborted) clearInterval(timer);
    lease.signal.addEventListener('abort', () => clearInterval(timer));
  }

  noteClose(reading: Reading): void {
    this.closes.push(reading);
    if (this.closes.length > CLOSES_WAITING) this.closes.shift();
  }

  noteChange(): void {
    this.changed = true;
  }

  saveSoon(): void {
    if (this.queued || !this.changed) return;
    this.queued = true;
    this.writing = this.writing.then(async () => {
      this.queued = false;
      try {
        await this.save();
      } catch (error) {
        this.changed = true;
        if (this.lease.signal.aborted) return;
        const { message } = rootCause(error);
        if (isOutage(error)) this.context.log.warn({ error: message }, 'cannot checkpoint yet');
        else this.context.fail(new Error(`cannot go on: ${message}`, { cause: error }));
      }
    });
  }

  /** The last save, whose failure is the caller's to report. */
  async finish(): Promise<void> {
    await this.writing;
    await this.save();
  }

  private async save(): Promise<void> {
    const progress = this.changed ? this.progress() : undefined;
    if (!progress) return;
    this.changed = false;
    const closes = this.closes.splice(0);
    // A checkpoint must never get ahead of the readings and alerts that it covers.
    await this.connection.flush();
    for (const [market, checkpoint] of progress.checkpoints) {
      this.lease.signal.throwIfAborted();
      const own = closes.filter((reading) => reading.market === market);
      await this.connection.checkpoints.saveCloses(market, own.map(packClose));
      await this.connection.checkpoints.save(market, this.term, checkpoint);
      this.context.metrics.checkpointTime.setToCurrentTime({ market });
    }
    await this.lease.commit(progress.offset);
  }
}
