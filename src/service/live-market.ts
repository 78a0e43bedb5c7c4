import { encodeEvent } from '../market/decode.js';
import type { Alert } from '../monitor/alerts/alert.js';
import { digestOf, encodeCheckpoint } from '../monitor/checkpoint.js';
import type { Engine } from '../monitor/engine.js';
import type { Output } from '../monitor/output.js';
import type { Reading } from '../monitor/reading.js';
import type { Deferred } from '../pipeline/conflate.js';
import type { Saving } from '../transport/log.js';
import { AlertJournal } from './alert-journal.js';
import type { MarketPlan } from './market-plan.js';
import { closeEntry } from './page-closes.js';
import type { LogEvent } from './records.js';

export type MarketInput = Exclude<LogEvent, { type: 'unreadable' }> | Deferred;

/** A replay makes final readings far faster than they are worth storing beside the checkpoint. */
const CLOSES_WAITING = 600;

/** Names one monitor's readings under one parameter set, as InfluxDB keeps them apart. */
export function seriesOf({ monitor, model }: Pick<Reading, 'monitor' | 'model'>): string {
  return `${monitor} ${model}`;
}

/** A market that this process holds: its engine, and its place in the log. */
export class LiveMarket {
  /** By series, the step of the first reading that was published. */
  readonly liveFrom = new Map<string, string>();
  private readonly unpublished = new Set<string>();
  private readonly journal: AlertJournal;
  private closes: Reading[] = [];
  private awaited?: { readonly monitors: readonly string[]; readonly origin: string };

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
      if (step === undefined) this.unpublished.add(settings.name);
      else this.liveFrom.set(series, step);
    }
  }

  /** The plan that this process started with, as reloads have changed it. */
  get planInForce(): MarketPlan {
    return { ...this.plan, ...this.engine.setup };
  }

  /**
   * These monitors begin an epoch at the next input. It is made of the log alone, so a crash
   * before the next checkpoint leads to the same one. Until then they are not saved.
   */
  awaitEpoch(monitors: readonly string[], origin: string): void {
    if (monitors.length > 0) this.awaited = { monitors, origin };
  }

  accept(input: MarketInput, offset: number): Output[] {
    if (offset < this.from) return [];
    if (this.awaited) this.beginEpoch(input, offset, this.awaited);
    const { engine } = this;
    return this.note(
      input.type === 'deferred' ? engine.defer(input.snapshot) : engine.accept(input),
    );
  }

  priceDeferred(): Output[] {
    return this.note(this.engine.priceDeferred());
  }

  /** Keeps what is to be stored of some outputs, and gives them back. */
  note(outputs: Output[], { published = true } = {}): Output[] {
    for (const output of outputs) {
      const { type, data } = output;
      if (output.type === 'alert' || output.type === 'action') this.journal.add(output);
      if (type !== 'reading') continue;
      if (data.final && this.closes.push(data) > CLOSES_WAITING) this.closes.shift();
      if (published && this.unpublished.delete(data.monitor)) {
        this.liveFrom.set(seriesOf(data), data.step);
      }
    }
    return outputs;
  }

  checkpoint(offset: number | undefined, unsent: readonly Alert[]): string {
    const state = this.engine.save();
    const monitors = state.monitors.monitors.filter(
      ({ name }) => !this.awaited?.monitors.includes(name),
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
  saving(offset: number | undefined, unsent: readonly Alert[]): Saving & { done(): void } {
    const closes = new Set(this.closes);
    const journal = this.journal.saving();
    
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
    { monitors, origin }: NonNullable<typeof this.awaited>,
  ): void {
    const event = input.type === 'deferred' ? input.snapshot : input;
    if (event.type === 'command' && event.command === 'clock') return;
    const content = event.type === 'command' ? JSON.stringify(event) : encodeEvent(event);
    this.engine.beginEpoch(digestOf([origin, offset, content].join('\n')), monitors);
    this.awaited = undefined;
  }
}
