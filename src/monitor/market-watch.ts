import { faultAgainstBases } from '../market/base-cpi.js';
import type { Day } from '../market/dates.js';
import type { Close, End, Snapshot, Tick } from '../market/events.js';
import { InputError, validated } from '../market/input-error.js';
import { type CpiPrint, parseInstrument } from '../market/instrument.js';
import type { Market } from '../market/market.js';
import type { ReferenceData } from '../market/reference-data.js';
import { CpiPrints, type Verdict } from './cpi-prints.js';
import type { Quote } from './listing.js';
import { type MarketData, marketDataOf } from './market-data.js';
import { Monitor } from './monitor.js';
import { Outbox, type ReadingSelector } from './outbox.js';
import type { Output } from './output.js';
import type { MonitorDefinition } from './reporter.js';
import {
  type SavedMonitor,
  type SavedWatch,
  savedWatchSchema,
  textOf,
  TextTable,
} from './saved.js';
import { Sides } from './sides.js';

export interface WatchDefinition {
  readonly market: Market;
  readonly monitors: readonly MonitorDefinition[];
  readonly reference: ReferenceData;
  readonly simulated?: boolean;
}

/** All the monitors of one market, with the CPI that they share. No I/O and no clock. */
export class MarketWatch {
  readonly data: MarketData;
  private readonly monitors: readonly Monitor[];
  private readonly prints: CpiPrints;
  private readonly sides: Sides;
  private wants: ReadingSelector = () => true;

  constructor(private readonly definition: WatchDefinition) {
    const { market, reference, monitors, simulated = false } = definition;
    this.data = marketDataOf(market, reference);
    this.prints = new CpiPrints(this.data.cpi, reference.cpi);
    this.sides = new Sides(market);
    const around = { data: this.data, prints: this.prints, simulated };
    this.monitors = monitors.map((monitor) => new Monitor(monitor, around));
  }

  get names(): string[] {
    return this.monitors.map(({ name }) => name);
  }

  accept(event: Snapshot | Close | End): Output[] {
    const outbox = this.openOutbox();
    if (event.type === 'snapshot') {
      this.observe(event, outbox);
    } else if (event.type === 'close') {
      this.sides.closeThrough(event.day, outbox);
      for (const monitor of this.monitors) monitor.closeThrough(event.day, outbox);
    } else {
      this.sides.closeThrough(Infinity, outbox);
      for (const monitor of this.monitors) monitor.end(outbox);
    }
    return outbox.outputs;
  }

  /**
   * Gives each open step a new reading, as after a change of bonds, CPI or positions. With
   * `restate`, a monitor that has no step open restates its last close.
   */
  priceAgain(restate: boolean): Output[] {
    const outbox = this.openOutbox();
    const restated = outbox.outputs.map(({ data }) => 'monitor' in data && data.monitor);
    for (const monitor of this.monitors) {
      monitor.priceAgain(restate && !restated.includes(monitor.name), outbox);
    }
    return outbox.outputs;
  }

  /** Each monitor's newest provisional reading, where `select` had left it unpriced. */
  priceOwed(): Output[] {
    const outbox = new Outbox(this.data.market.name, this.wants);
    for (const monitor of this.monitors) monitor.priceOwed(outbox);
    return outbox.outputs;
  }

  /** Chooses which readings are priced and given. The rest are only counted. */
  select(wants: ReadingSelector): void {
    this.wants = wants;
  }

  /** From now on, ticks that the history so far already covers are skipped quietly. */
  endWarmUp(): void {
    for (const monitor of this.monitors) monitor.endWarmUp();
  }

  /** Starts the count of readings again. The same origin gives the same epoch. */
  beginEpoch(origin: string, names: readonly string[] = this.names): void {
    for (const monitor of this.monitors)
      if (names.includes(monitor.name)) monitor.beginEpoch(origin);
  }

  save(): SavedWatch {
    const table = new TextTable();
    return {
      version: 1,
      market: this.data.market.name,
      ...this.prints.save(),
      sides: this.sides.save(),
      monitors: this.monitors.map((monitor) => monitor.save(table)),
      texts: table.texts,
    };
  }

  /** Whether a saved monitor is one of these, with the same parameters. */
  fits(saved: Pick<SavedMonitor, 'name' | 'fingerprint'>): boolean {
    return this.monitors.some(
      ({ name, fingerprint }) => name === saved.name && fingerprint === saved.fingerprint,
    );
  }

  /**
   * Throws an InputError, and changes nothing, if the state is damaged or is not these monitors'.
   * Returns a sentence on each month that the CPI file now gives otherwise. The next event restates
   * the finals that saw the old figure.
   */
  restore(document: unknown): string[] {
    const saved = validated(savedWatchSchema, document, 'the saved state is damaged');
    const restores = this.monitors.map((monitor, i) =>
      monitor.restoring(this.stateOf(i, saved), (key) => textOf(saved, key)),
    );
    this.sides.restore(saved.sides);
    for (const restore of restores) restore();
    return this.prints.restore(saved);
  }

  /** It begins with the finals that a changed CPI file restates, if there are any. */
  private openOutbox(): Outbox {
    const outbox = new Outbox(this.data.market.name, this.wants);
    const change = this.prints.fileChange();
    if (change) this.restateAround(change, outbox);
    return outbox;
  }

  private stateOf(index: number, saved: SavedWatch): SavedMonitor {
    const { name, fingerprint } = this.monitors[index];
    const state = saved.monitors.find((monitor) => monitor.name === name);
    if (!state || saved.market !== this.data.market.name) {
      throw new InputError(`the saved state has no monitor named ${name} in this market`);
    }
    if (state.fingerprint !== fingerprint) {
      throw new InputError(`the saved state of ${name} was made with other parameters`);
    }
    const { size } = this.definition.monitors[index].model.stationary;
    if (state.filter && (state.filter.x.length !== size || state.filter.P.length !== size * size)) {
      throw new InputError(`the saved state is damaged: the filter of ${name} has the wrong size`);
    }
    for (const { instrument } of state.quotes) parseInstrument(instrument);
    return state;
  }

  private observe(snapshot: Snapshot, outbox: Outbox): void {
    const quotes: Quote[] = [];
    let hasCpi = false;
    for (const given of snapshot.ticks) {
      const { instrument, place = snapshot.place } = given;
      if (instrument.kind === 'cpi') {
        hasCpi = this.takeCpi(given, instrument, place, outbox) || hasCpi;
        continue;
      }
      const tick = this.sides.complete(given, place, outbox);
      if (!tick) continue;
      const { value, time, settlement, latestTime, action } = tick;
      quotes.push({ instrument, value, time, place, settlement, latestTime, action });
    }
    if (quotes.length > 1) quotes.sort((a, b) => a.time - b.time);
    for (const monitor of this.monitors) monitor.observe(quotes, hasCpi, outbox);
  }

  /** Returns whether the tick was news. */
  private takeCpi(tick: Tick, { month }: CpiPrint, place: string, outbox: Outbox): boolean {
    const print = { month, value: tick.value, knownFrom: this.data.market.dayOf(tick.time) };
    // A first month has none before it to be checked against, and would set the base for all.
    const misfit =
      tick.action !== 'cancel' &&
      this.data.cpi.latestMonth(print.knownFrom) === undefined &&
      faultAgainstBases(print, this.data.tips);
    if (misfit) return outbox.refuse(undefined, { ...tick, place }, 'cpi-conflict', misfit);
    const canRestate = (day: Day): boolean => this.monitors.every((one) => one.canRestate(day));
    const { refusal, change } = this.prints.judge(print, tick.action, canRestate);
    if (refusal) outbox.refuse(undefined, { ...tick, place }, refusal.code, refusal.reason);
    if (!change) return false;
    // A feed may fill in years of old months, and each would otherwise run the whole window again.
    if (tick.action || canRestate(change.from)) this.restateAround(change, outbox);
    else change.apply();
    return true;
  }

  private restateAround({ from, apply }: NonNullable<Verdict['change']>, outbox: Outbox): void {
    const finishes = this.monitors.map((monitor) => monitor.restating(from));
    apply();
    for (const finish of finishes) finish(outbox);
  }
}
