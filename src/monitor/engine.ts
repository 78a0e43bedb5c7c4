import { z } from 'zod';
import type { Close, End, Snapshot } from '../market/events.js';
import { InputError } from '../market/input-error.js';
import { fingerprintOf } from '../numerics/fingerprint.js';
import type { Alert } from './alerts/alert.js';
import { MarketAlerts, savedMarketAlertsSchema } from './alerts/market-alerts.js';
import type { AlertRule } from './alerts/rules.js';
import type { Command } from './commands.js';
import type { MarketData } from './market-data.js';
import { MarketWatch, type WatchDefinition } from './market-watch.js';
import type { ReadingSelector } from './outbox.js';
import type { Output } from './output.js';
import { isNewest, type Reading, readingSchema } from './reading.js';
import type { SavedWatch } from './saved.js';
import { changesBetween, type Setup, setupOf } from './setup.js';

export interface EngineDefinition extends WatchDefinition {
  readonly rules?: readonly AlertRule[];
  /** When the rules and the reference data were read, in epoch milliseconds. */
  readonly readAt?: number;
}

export type EngineInput = Snapshot | Close | End | Command;

export const savedEngineSchema = savedMarketAlertsSchema.extend({
  /** The monitors check their own part when it is restored. */
  monitors: z.custom<SavedWatch>(),
  /** Each monitor's newest, which the page shows until the next tick. */
  readings: z.array(readingSchema),
});
export type SavedEngine = z.infer<typeof savedEngineSchema>;

export const alertOutput = (data: Alert): Output => ({ type: 'alert', data });

/**
 * One market's monitors and alerts: it accepts an input, saves and restores. It has no clock and
 * does no I/O, so the same inputs always give the same outputs.
 */
export class Engine {
  readonly market: string;
  /** Each monitor's newest reading. */
  readonly latest = new Map<string, Reading>();
  readonly alerts: MarketAlerts;
  /** The rules and reference data in force. */
  setup: Setup;
  /** Sentences on the last reload, for whoever logs them to take. */
  reloadNotes: string[] = [];
  private watch: MarketWatch;
  private wants: ReadingSelector = () => true;
  private hasDeferred = false;

  constructor(private readonly definition: EngineDefinition) {
    const { market, reference, rules = [], readAt = 0 } = definition;
    const monitors = definition.monitors.map(({ settings, model }) => ({
      monitor: settings.name,
      market: market.name,
      model: model.id,
    }));
    this.market = market.name;
    this.setup = setupOf(rules, reference, readAt);
    this.watch = new MarketWatch(definition);
    this.alerts = new MarketAlerts({ market, monitors, rules });
  }

  get data(): MarketData {
    return this.watch.data;
  }

  /** Each reading is followed by the alerts that it raises or clears. */
  accept(input: EngineInput): Output[] {
    const deferred = this.priceDeferred();
    const outputs =
      input.type === 'command' ? this.obey(input) : this.withAlerts(this.watch.accept(input));
    return deferred.length === 0 ? outputs : [...deferred, ...outputs];
  }

  /** Takes in the quotes, but leaves their provisional readings to `priceDeferred`. */
  defer(snapshot: Snapshot): Output[] {
    this.hasDeferred = true;
    this.watch.select(this.wantsFinal);
    const outputs = this.watch.accept(snapshot);
    this.watch.select(this.wants);
    return outputs.length === 0 ? outputs : this.withAlerts(outputs);
  }

  /** One reading for each monitor that has had deferred quotes, which says how many it stands for. */
  priceDeferred(): Output[] {
    if (!this.hasDeferred) return [];
    this.hasDeferred = false;
    return this.withAlerts(this.watch.priceOwed());
  }

  /** Chooses which readings are priced and given. The rest are only counted. */
  select(wants: ReadingSelector): void {
    this.wants = wants;
    this.watch.select(wants);
  }

  /** From now on, ticks that the history so far already covers are skipped quietly. */
  endWarmUp(): void {
    this.watch.endWarmUp();
  }

  /** Starts the count of readings again. The same origin and parameters give the same epoch. */
  beginEpoch(origin: string, monitors?: readonly string[]): void {
    this.watch.beginEpoch(origin, monitors);
  }

  /** A new epoch for every monitor, since the ticks that `lost` describes will never come. */
  noteLoss(lost: string): void {
    const reached = this.watch.save().monitors.map(({ epoch, sequence }) => `${epoch} ${sequence}`);
    this.beginEpoch([lost, ...reached].join('\n'));
  }

  /** Goes on from the same state with other bonds, CPI, positions or figures. */
  redefine(definition: WatchDefinition): void {
    [this.watch] = this.watchWith(definition);
  }

  save(): SavedEngine {
    return {
      monitors: this.watch.save(),
      ...this.alerts.save(),
      readings: [...this.latest.values()],
    };
  }

  /**
   * Throws an InputError if the state is damaged, or was made with other parameters.
   * Gives a sentence on each month of CPI that has changed since.
   */
  restore(saved: SavedEngine): string[] {
    const notes = this.watch.restore(saved.monitors);
    this.alerts.restore(saved);
    const names = this.watch.names;
    this.latest.clear();
    for (const reading of saved.readings) {
      if (names.includes(reading.monitor)) this.latest.set(reading.monitor, reading);
    }
    return notes;
  }

  private obey(command: Command): Output[] {
    switch (command.command) {
      case 'clock':
        return this.alerts.clock(command.time).map(alertOutput);
      case 'gap':
        this.noteLoss(command.lost);
        return [];
      case 'act':
        return this.alerts.act(command.action);
      case 'reload':
        return this.reload(command.setup);
    }
  }

  /** Keeps the state and the epoch, and prices again at once. */
  private reload(setup: Setup): Output[] {
    const changed = changesBetween(this.setup, setup);
    let restate = false;
    if (changed.some((part) => part !== 'rules')) {
      const definition = { ...this.definition, reference: setup.reference };
      try {
        restate = this.changesClose(definition);
        [this.watch, this.reloadNotes] = this.watchWith(definition);
      } catch (error) {
        // The command stays on the log, so to throw would stop every restart too.
        if (!(error instanceof InputError)) throw error;
        this.reloadNotes = [`not reloaded: ${error.message}`];
        return [];
      }
    }
    this.setup = setup;
    if (changed.length === 0) return [];

    const before = new Map(this.latest);
    const resolved = this.alerts.setRules(setup.rules);
    const priced = this.withAlerts(this.watch.priceAgain(restate), false);
    const unpriced = [...this.latest.values()].filter((one) => before.get(one.monitor) === one);
    const raised = unpriced.flatMap((reading) => this.alerts.evaluateAgain(reading));
    return [...resolved.map(alertOutput), ...priced, ...raised.map(alertOutput)];
  }

  /**
   * Whether new reference data would change the last close's figures, so that it must be restated.
   */
  private changesClose(definition: WatchDefinition): boolean {
    const marksOf = (reading: Reading | undefined): string =>
      fingerprintOf([reading?.horizons, reading?.bonds, reading?.book]);
    if (![...this.latest.values()].some(({ final }) => final)) return false;
    const [trial] = this.watchWith(definition);
    return trial
      .priceAgain(true)
      .some(
        ({ type, data }) =>
          type === 'reading' &&
          data.final &&
          marksOf(data) !== marksOf(this.latest.get(data.monitor)),
      );
  }

  private watchWith(definition: WatchDefinition): [watch: MarketWatch, notes: string[]] {
    const watch = new MarketWatch(definition);
    const notes = watch.restore(this.watch.save());
    watch.select(this.wants);
    return [watch, notes];
  }

  private readonly wantsFinal: ReadingSelector = (final, step) => final && this.wants(final, step);

  private withAlerts(outputs: readonly Output[], fromTick = true): Output[] {
    const all: Output[] = [];
    for (const output of outputs) {
      all.push(output);
      if (output.type !== 'reading') continue;
      const { data } = output;
      if (isNewest(data, this.latest.get(data.monitor))) this.latest.set(data.monitor, data);
      for (const alert of this.alerts.evaluate(data, fromTick)) all.push(alertOutput(alert));
    }
    return all;
  }
}
