import { messageOf } from '../../market/input-error.js';
import type { Output } from '../../monitor/output.js';
import type { Sink } from './sink.js';

const BATCH_SIZE = 200;
const FIRST_RETRY_MS = 250;
const LONGEST_RETRY_MS = 15_000;

export interface QueueOptions {
  /** Told when an outage begins and ends, and when outputs start to be dropped. */
  readonly warn: (message: string) => void;
  readonly capacity?: number;
  /** How long a reading waits for others to join its batch. An alert never waits. */
  readonly lingerMs?: number;
}

/**
 * Stands between the pipeline and a sink when there is no Kafka to do so. Pushing never waits.
 * When full it drops the oldest provisional readings, then final ones, and alerts last of all.
 */
export class SinkQueue {
  dropped = 0;

  private readonly capacity: number;
  private readonly provisional = new Map<string, Output>();
  private readonly finals: Output[] = [];
  private readonly alerts: Output[] = [];
  /** Under way, or waiting for its retry. */
  private batch: Output[] = [];
  private failures = 0;
  private sending = false;
  private dropping = false;
  private closed = false;
  private timer?: NodeJS.Timeout;
  private waiting: (() => void)[] = [];

  constructor(
    private readonly sink: Sink,
    private readonly options: QueueOptions,
  ) {
    this.capacity = options.capacity ?? 20_000;
  }

  get depth(): number {
    return this.batch.length + this.provisional.size + this.finals.length + this.alerts.length;
  }

  /** Whether the last attempt to send failed. */
  get failing(): boolean {
    return this.failures > 0;
  }

  push(output: Output): void {
    if (this.closed || !this.sink.wants(output)) return;
    if (output.type !== 'reading') this.alerts.push(output);
    else if (output.data.final) this.finals.push(output);
    else {
      const { monitor, time, sequence } = output.data;
      this.provisional.set(
        `${monitor} ${this.sink.slotOf?.(Date.parse(time)) ?? sequence}`,
        output,
      );
    }
    if (this.depth > this.capacity) this.dropOne();

    if (this.sending || this.failing) return;
    if (output.type !== 'reading' || this.depth === BATCH_SIZE) this.sendAfter(0);
    else if (!this.timer) this.sendAfter(this.options.lingerMs ?? 250);
  }

  /** Resolves once all is sent or a send fails, so that a warm-up can keep pace with a live sink. */
  async settled(): Promise<void> {
    if (this.depth === 0 || this.failing) return;
    if (!this.sending) this.sendAfter(0);
    await new Promise<void>((resolve) => this.waiting.push(resolve));
  }

  /** Makes a last try to send what is left, then closes the sink. What remains counts as dropped. */
  async close(timeoutMs = 5000): Promise<void> {
    if (this.closed) return;
    this.closed = true;
    if (this.depth > 0) {
      if (!this.sending) this.sendAfter(0);
      await new Promise<void>((resolve) => {
        const deadline = setTimeout(resolve, timeoutMs);
        this.waiting.push(() => clearTimeout(deadline), resolve);
      });
    }
    clearTimeout(this.timer);
    this.sink.close();
    if (this.depth > 0) this.options.warn(`${this.depth} readings or alerts were never sent`);
    this.dropped += this.depth;
    this.provisional.clear();
    this.batch = [];
    this.finals.length = this.alerts.length = 0;
  }

  private dropOne(): void {
    const [oldest] = this.provisional.keys();
    if (this.provisional.size > 0) this.provisional.delete(oldest);
    else (this.finals.length > 0 ? this.finals : this.alerts).shift();
    this.dropped++;
    if (!this.dropping) this.options.warn('the queue is full: dropping its oldest entries');
    this.dropping = true;
  }

  private sendAfter(delayMs: number): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.sendAll(), delayMs);
  }

  private async sendAll(): Promise<void> {
    this.timer = undefined;
    this.sending = true;
    try {
      do {
        if (this.batch.length === 0) this.batch = this.nextBatch();
        await this.sink.send(this.batch);
        this.batch = [];
        if (this.failing) this.options.warn('sending again');
        this.failures = 0;
      } while (this.isUrgent());
      if (this.depth > 0) this.sendAfter(this.options.lingerMs ?? 250);
      this.dropping = false;
    } catch (error) {
      if (!this.failing) this.options.warn(`${messageOf(error)}; will retry`);
      const delayMs = Math.min(FIRST_RETRY_MS * 2 ** this.failures++, LONGEST_RETRY_MS);
      if (!this.closed) this.sendAfter(delayMs);
    }
    this.sending = false;
    for (const resolve of this.waiting.splice(0)) resolve();
  }

  private isUrgent(): boolean {
    if (this.alerts.length > 0 || this.depth >= BATCH_SIZE) return true;
    return this.depth > 0 && this.waiting.length > 0;
  }

  private nextBatch(): Output[] {
    const batch = this.alerts.splice(0, BATCH_SIZE);
    batch.push(...this.finals.splice(0, BATCH_SIZE - batch.length));
    for (const [key, output] of this.provisional) {
      if (batch.length === BATCH_SIZE) break;
      batch.push(output);
      this.provisional.delete(key);
    }
    return batch;
  }
}
