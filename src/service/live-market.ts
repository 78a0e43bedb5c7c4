import { encodeEvent } from '../market/decode.js';
import type { Alert } from '../monitor/alerts/alert.js';
import { digestOf, encodeCheckpoint } from '../monitor/checkpoint.js';
import type { Engine } from '../monitor/engine.js';
import type { Output } from '../monitor/output.js';
import type { Reading } from '../monitor/reading.js';
import type { Deferred } from '../pipeline/conflate.js';
import type { CheckpointWrite } from '../transport/log.js';
import { AlertJournal } from './recovery/alert-journal.js';
import type { MarketPlan } from './market-plan.js';
import { closeEntry } from './recovery/stored-closes.js';
import type { LogEvent } from './records.js';

export type MarketInput = Exclude<LogEvent, { type: 'unreadable' }> | Deferred;

/** A replay makes closes very fast, so only the newest are stored at each checkpoint. */
const MOST_UNSAVED_CLOSES = 600;

/** Names one monitor's readings under one parameter set, as InfluxDB keeps them apart. */
export function seriesOf({ monitor, model }: Pick<Reading, 'monitor' | 'model'>): string {
  return `${monitor} ${model}`;
}

/** A market that this process holds: its engine, and its place in the log. */
export class LiveMarket {
  /** By series, the step of the first reading that was published. */
  readonly liveFrom = new Map<string, string>();
  private readonly notYetLive = new Set<string>();
  private readonly journal: AlertJournal;
  private closes: Reading[] = [];
  private pendingEpoch?: { readonly monitors: readonly string[]; readonly origin: string };

  /** `from` is the first offset that the engine does not cover. */
  constructor(
    readonly plan: MarketPlan,
    readonly engine: Engine,
    readonly from: number,
    liveFrom: Readonly<Record<string, string | undefined>>,
    journalled = 0,
  ) {
    this.journal = new AlertJournal(journalled);
    for (const { settings, model } of plan.monitors) {
      const series = seriesOf({ monitor: settings.name, model: model.id });
      const step = liveFrom[series];
      if (step === undefined) this.notYetLive.add(settings.name);
      else this.liveFrom.set(series, step);
    }
  }

  /** The plan that this process started with, as reloads have changed it. */
  get planInForce(): MarketPlan {
    return { ...this.plan, ...this.engine.setup };
  }

  /**
   * The new epoch's id is derived from that input and its offset, so a crash before the next
   * checkpoint leads to the same id. Until then, checkpoints leave these monitors out.
   */
  beginEpochAtNextInput(monitors: readonly string[], origin: string): void {
    if (monitors.length > 0) this.pendingEpoch = { monitors, origin };
  }

  accept(input: MarketInput, offset: number): Output[] {
    if (offset < this.from) return [];
    if (this.pendingEpoch) this.beginEpoch(input, offset, this.pendingEpoch);
    const { engine } = this;
    return this.track(
      input.type === 'deferred' ? engine.defer(input.snapshot) : engine.accept(input),
    );
  }

  priceDeferred(): Output[] {
    return this.track(this.engine.priceDeferred());
  }

  /**
   * Keeps the alerts, actions and closes among some outputs for the next checkpoint. Returns all.
   */
  track(outputs: Output[], { published = true } = {}): Output[] {
    for (const output of outputs) {
      const { type, data } = output;
      if (output.type === 'alert' || output.type === 'action') this.journal.add(output);
      if (type !== 'reading') continue;
      if (data.final && this.closes.push(data) > MOST_UNSAVED_CLOSES) this.closes.shift();
      if (published && this.notYetLive.delete(data.monitor)) {
        this.liveFrom.set(seriesOf(data), data.step);
      }
    }
    return outputs;
  }

  checkpoint(offset: number | undefined, unsent: readonly Alert[]): string {
    const state = this.engine.save();
    const monitors = state.monitors.monitors.filter(
      ({ name }) => !this.pendingEpoch?.monitors.includes(name),
    );
    return encodeCheckpoint({
      market: this.engine.market,
      offset,
      state: { ...state, monitors: { ...state.monitors, monitors } },
      liveFrom: Object.fromEntries(this.liveFrom),
      unsent: unsent.filter(({ market }) => market === this.engine.market),
      setup: this.engine.setup,
      journalled: this.journal.count,
    });
  }

  /** What is to be stored now. Call `done` once it has been. */
  pendingWrite(
    offset: number | undefined,
    unsent: readonly Alert[],
  ): CheckpointWrite & { done(): void } {
    const closes = new Set(this.closes);
    const journal = this.journal.pendingWrite();

    return {
      market: this.engine.market,
      checkpoint: this.checkpoint(offset, unsent),
      entries: [...this.closes.map(closeEntry), ...journal.entries],
      done: () => {
        this.closes = this.closes.filter((close) => !closes.has(close));
        journal.done();
      },
    };
  }

  private beginEpoch(
    input: MarketInput,
    offset: number,
    { monitors, origin }: NonNullable<typeof this.pendingEpoch>,
  ): void {
    const event = input.type === 'deferred' ? input.snapshot : input;
    if (event.type === 'command' && event.command === 'clock') return;
    const content = event.type === 'command' ? JSON.stringify(event) : encodeEvent(event);
    this.engine.beginEpoch(digestOf([origin, offset, content].join('\n')), monitors);
    this.pendingEpoch = undefined;
  }
}
