import type { Input } from '../market/events.js';
import { InputError } from '../market/input-error.js';
import { AlertEngine } from '../monitor/alerts/alert-engine.js';
import type { Alert } from '../monitor/alerts/alert.js';
import { Watchdog } from '../monitor/alerts/watchdog.js';
import { MarketWatch, type WatchDefinition } from '../monitor/market-watch.js';
import type { Output } from '../monitor/output.js';
import type { Reading } from '../monitor/reading.js';
import { rejectionOf } from '../monitor/rejection.js';
import { eventsIn } from '../pipeline/pipeline.js';
import type { DeskState } from './checkpoint.js';
import type { MarketPlan } from './market-plan.js';

const ALERTS_KEPT = 50;

/** One market's monitors, alert rules and watchdog: everything that a checkpoint saves. */
export class Desk {
  /** Each monitor's newest reading. */
  readonly latest = new Map<string, Reading>();
  /** The newest alerts, oldest first. */
  recentAlerts: Alert[] = [];

  private readonly engine: AlertEngine;
  private readonly watchdog: Watchdog;
  private watch: MarketWatch;
  private told = new Map<string, Alert>();
  private live = false;
  private liveSince?: string;
  private outputs: Output[] = [];

  constructor(
    readonly plan: MarketPlan,
    now: () => number = Date.now,
  ) {
    const { market, monitors, rules } = plan;
    this.watch = new MarketWatch(plan);
    this.engine = new AlertEngine(rules);
    const identities = monitors.map(({ settings, model }) => ({
      monitor: settings.name,
      market: market.name,
      model: model.id,
    }));
    this.watchdog = new Watchdog(rules, identities, now);
  }

  get name(): string {
    return this.plan.market.name;
  }

  /** Runs one input through the pipeline, which is synchronous. */
  feed(input: Input): Output[] {
    const outputs: Output[] = (this.outputs = []);
    for (const event of eventsIn(input, this.plan.markets)) {
      if (event.type === 'unreadable') this.collect({ type: 'rejected', data: rejectionOf(event) });
      else if (event.type === 'end' || event.market === this.name) {
        for (const output of this.watch.accept(event)) {
          this.collect(output);
          if (output.type !== 'reading') continue;
          for (const data of this.engine.evaluate(output.data))
            this.collect({ type: 'alert', data });
        }
      }
    }
    return outputs;
  }

  /** Pricing only the final readings makes history quick. */
  priceOnlyFinals(only: boolean): void {
    this.watch.select((final) => final || !only);
  }

  endWarmUp(): void {
    this.watch.endWarmUp();
  }

  /** The same origin, settings and parameters always give the same epoch. */
  beginEpoch(origin: string): void {
    this.watch.beginEpoch(origin);
  }

  /** From now on every reading is priced, and silence is counted. */
  goLive(): void {
    this.live = true;
    this.priceOnlyFinals(false);
    this.watchdog.watch(this.plan.market, [...this.told.values()]);
  }

  /** Goes on from the same state with other bonds, CPI or figures, pricing every reading. */
  redefine(definition: WatchDefinition): void {
    const watch = new MarketWatch(definition);
    watch.restore(this.watch.save());
    this.watch = watch;
  }

  checkSilence(): Output[] {
    const outputs: Output[] = (this.outputs = []);
    for (const data of this.watchdog.check()) this.collect({ type: 'alert', data });
    return outputs;
  }

  firing(): Alert[] {
    return [...this.engine.firing().filter(this.isWatched), ...this.watchdog.firing()];
  }

  save(): DeskState {
    return {
      monitors: this.watch.save(),
      rules: this.engine.save(this.name),
      told: this.firing().flatMap(({ id }) => this.told.get(id) ?? []),
      liveSince: this.liveSince,
      readings: [...this.latest.values()],
      alerts: [...this.recentAlerts],
    };
  }

  /** Throws an InputError if the state is damaged or was made with other parameters. */
  restore(state: DeskState): void {
    this.watch.restore(state.monitors);
    this.restoreAlerts(state);
    this.latest.clear();
    for (const reading of state.readings) {
      if (this.isWatched(reading)) this.latest.set(reading.monitor, reading);
    }
  }

  /** Takes only what people were told, so that alerts still resolve after a change of parameters. */
  recall(state: DeskState): void {
    try {
      this.restoreAlerts(state);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }

  private restoreAlerts({ rules, alerts, told, liveSince }: DeskState): void {
    this.engine.restore(this.name, rules);
    this.told = new Map(told.map((alert) => [alert.id, alert]));
    this.liveSince = liveSince;
    this.recentAlerts = [...alerts];
  }

  /** A checkpoint may hold a monitor that has since been taken out. */
  private readonly isWatched = ({ monitor }: Reading | Alert): boolean =>
    this.plan.monitors.some(({ settings }) => settings.name === monitor);

  private collect(output: Output): void {
    this.outputs.push(output);
    if (output.type === 'reading') {
      this.latest.set(output.data.monitor, output.data);
      if (this.live) this.liveSince ??= output.data.step;
      for (const data of this.watchdog.heard(output.data)) this.collect({ type: 'alert', data });
    } else if (output.type === 'alert') {
      const { id, state } = output.data;
      if (this.live && state === 'firing') this.told.set(id, output.data);
      else this.told.delete(id);
      if (this.recentAlerts.push(output.data) > ALERTS_KEPT) this.recentAlerts.shift();
    }
  }
}
