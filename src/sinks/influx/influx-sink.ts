import { durationMs } from '../../monitor/alerts/duration.js';
import type { Output } from '../../monitor/output.js';
import type { Reading } from '../../monitor/reading.js';
import type { Sink, SinkOptions } from '../delivery/sink.js';
import { Database } from './database.js';
import { actionLine, alertLine, type Operations, operationsLines } from './event-lines.js';
import { readingLines } from './reading-lines.js';
import { clearRestated } from './restated.js';
import { POLICY, type Policy } from './series.js';
import type { InfluxSettings } from './settings.js';

/** Well under InfluxDB's limit of 25 MB, and quick enough for the request's time-out. */
const BODY_CHARACTERS = 1_000_000;

/**
 * Stores readings and alerts. Points are stamped with event time, and a provisional reading with
 * the start of its interval, so the stored series is the same however sends are cut or repeated.
 */
export class InfluxSink implements Sink {
  /** Writes of which InfluxDB refused some points for good. */
  refused = 0;

  private readonly database: Database;
  private readonly intervalMs: number;
  private readonly retentionMs: number;
  private readonly now: () => number;

  constructor(
    settings: InfluxSettings,
    private readonly options: SinkOptions,
  ) {
    this.database = new Database(settings);
    this.intervalMs = Math.max(1, durationMs(settings.tickInterval));
    this.retentionMs = durationMs(settings.tickRetention);
    this.now = options.now ?? Date.now;
  }

  /** Of a monitor's provisional readings in the same slot, only the last needs to be sent. */
  slotOf(time: number): number {
    return Math.floor(time / this.intervalMs) * this.intervalMs;
  }

  /** False for a provisional reading that has outlived its retention, as in a replay of 2008. */
  keepsTickAt(time: number): boolean {
    return this.slotOf(time) > this.now() - this.retentionMs;
  }

  async send(outputs: readonly Output[]): Promise<void> {
    const current = await clearRestated(outputs, this.database, this.options.warn);
    await this.write(POLICY.history, this.historyLines(current));
    await this.write(POLICY.ticks, this.tickLines(current));
  }

  /** Stamped with the clock. A report that fails is not worth a retry: the next replaces it. */
  async report(operations: Operations): Promise<void> {
    await this.write(POLICY.ticks, [operationsLines(operations, Math.floor(this.now()))]);
  }

  close(): void {
    this.database.close();
  }

  private *historyLines(outputs: readonly Output[]): Generator<string> {
    for (const { type, data } of outputs) {
      if (type === 'alert') yield alertLine(data);
      else if (type === 'action') yield actionLine(data);
      else if (type === 'reading' && data.final) yield readingLines(data, Date.parse(data.time));
    }
  }

  /** Recent finals are stored here too, since InfluxDB 3 cannot read two policies in one query. */
  private *tickLines(outputs: readonly Output[]): Generator<string> {
    const lastAtStamp = new Map<string, [Reading, number]>();
    for (const { type, data } of outputs) {
      if (type !== 'reading') continue;
      const time = Date.parse(data.time);
      const stamp = data.final ? time : this.provisionalStamp(time, data.step);
      if (this.keepsTickAt(time)) lastAtStamp.set(`${data.monitor} ${stamp}`, [data, stamp]);
    }
    for (const [reading, stamp] of lastAtStamp.values()) yield readingLines(reading, stamp);
  }

  /** A slot may begin at a close, whose final an evening tick of the next step must not overwrite. */
  private provisionalStamp(time: number, step: string): number {
    const slot = this.slotOf(time);
    return slot < Date.parse(step) ? slot + 1 : slot;
  }

  private async write(policy: Policy, lines: Iterable<string>): Promise<void> {
    let body = '';
    for (const line of lines) {
      body += line;
      if (body.length < BODY_CHARACTERS) continue;
      await this.post(policy, body);
      body = '';
    }
    if (body !== '') await this.post(policy, body);
  }

  private async post(policy: Policy, body: string): Promise<void> {
    const refusal = await this.database.write(policy, body);
    if (refusal === undefined) return;
    this.refused++;
    this.options.warn(`${this.database.label} refused some points: ${refusal}`);
  }
}
