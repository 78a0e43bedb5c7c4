import type { CpiRelease } from '../market/cpi-history.js';
import type { Month } from '../market/dates.js';
import type { Close, End, Snapshot, Tick } from '../market/events.js';
import { InputError, validated } from '../market/input-error.js';
import { type CpiPrint, parseInstrument } from '../market/instrument.js';
import type { Market } from '../market/market.js';
import { isOneSided } from '../market/quote-value.js';
import type { ReferenceData } from '../market/reference-data.js';
import type { Quote } from './listing.js';
import { type MarketData, marketDataOf } from './market-data.js';
import { Monitor } from './monitor.js';
import { Outbox, type ReadingSelector } from './outbox.js';
import type { Output } from './output.js';
import type { MonitorDefinition } from './reporter.js';
import { type SavedMonitor, type SavedWatch, savedWatchSchema } from './saved.js';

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
  private readonly cpiFromTicks = new Map<Month, CpiRelease>();
  private wants: ReadingSelector = () => true;

  constructor(private readonly definition: WatchDefinition) {
    const { market, reference, monitors, simulated = false } = definition;
    this.data = marketDataOf(market, reference);
    this.monitors = monitors.map((monitor) => new Monitor(monitor, this.data, simulated));
  }

  get names(): string[] {
    return this.monitors.map(({ name }) => name);
  }

  accept(event: Snapshot | Close | End): Output[] {
    const outbox = new Outbox(this.data.market.name, this.wants);
    if (event.type === 'snapshot') this.observe(event, outbox);
    else if (event.type === 'close')
      for (const monitor of this.monitors) monitor.closeThrough(event.day, outbox);
    else for (const monitor of this.monitors) monitor.commit(outbox);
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
    return {
      version: 1,
      market: this.data.market.name,
      cpi: [...this.cpiFromTicks.values()],
      monitors: this.monitors.map((monitor) => monitor.save()),
    };
  }

  /** Throws an InputError, and changes nothing, if the state is damaged or is not these monitors'. */
  restore(document: unknown): void {
    const saved = validated(savedWatchSchema, document, 'the saved state is damaged');
    const states = this.monitors.map((_, i) => this.stateOf(i, saved));
    this.monitors.forEach((monitor, i) => monitor.restore(states[i]));
    this.cpiFromTicks.clear();
    this.data.cpi.reset(this.definition.reference.cpi);
    for (const release of saved.cpi) this.learn(release);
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
    for (const tick of snapshot.ticks) {
      const { instrument, value, time, settlement, place = snapshot.place } = tick;
      if (tick.action || isOneSided(tick)) {
        outbox.refuse(undefined, { ...tick, place }, 'malformed', 'is not an ordinary quote');
      } else if (instrument.kind !== 'cpi')
        quotes.push({ instrument, value, time, place, settlement });
      else hasCpi = this.takeCpi(tick, instrument, place, outbox) || hasCpi;
    }
    if (quotes.length > 1) quotes.sort((a, b) => a.time - b.time);
    for (const monitor of this.monitors) monitor.observe(quotes, hasCpi, outbox);
  }

  private takeCpi(tick: Tick, { month }: CpiPrint, place: string, outbox: Outbox): boolean {
    const knownFrom = this.data.market.dayOf(tick.time);
    const fault = this.data.cpi.faultWith({ month, value: tick.value, knownFrom });
    if (fault) return outbox.refuse(undefined, { ...tick, place }, 'cpi-conflict', fault);
    this.learn({ month, value: tick.value, knownFrom });
    return true;
  }

  private learn(release: CpiRelease): void {
    if (this.data.cpi.add(release)) this.cpiFromTicks.set(release.month, release);
  }
}
