import { type Day, formatDay } from '../market/dates.js';
import { LIMITS } from '../market/limits.js';
import type { Market } from '../market/market.js';
import { netPositions } from '../market/reference-data.js';
import { STEP_CALENDARS, type StepCalendar } from '../market/steps.js';
import { fingerprintOf } from '../numerics/fingerprint.js';
import { memoised } from '../numerics/memo.js';
import { CorrectionWindow } from './correction-window.js';
import { packQuotes, unpackQuotes } from './kept-quotes.js';
import { bondFault, isBondQuote, isWatched, type Quote } from './listing.js';
import type { Outbox } from './outbox.js';
import type { MonitorDefinition } from './reporter.js';
import { Restater } from './restater.js';
import { type Progress, progressSchema, type SavedMonitor, type TextTable } from './saved.js';
import { StepRunner, type Surroundings } from './step-runner.js';
import { WaitingQuotes } from './waiting-quotes.js';

/** One model with one parameter set watching one market: cuts its quotes into steps, and reports. */
export class Monitor {
  readonly name: string;
  /** A digest of the settings that decide the state. A checkpoint with another cannot be used. */
  readonly fingerprint: string;
  private readonly market: Market;
  private readonly calendar: StepCalendar;
  private readonly runner: StepRunner;
  private readonly restater: Restater;
  private readonly watches = memoised(
    (instrument: Quote['instrument']) =>
      isWatched(this.definition.model, instrument, this.around.data.bonds),
    LIMITS.instruments,
  );
  private waiting = new WaitingQuotes();

  private at: Progress = { epoch: '', sequence: 0 };
  /** Whether the open step has changed since its last provisional reading was counted. */
  private hasNews = false;
  /** How many of the newest provisional readings were counted but not priced. */
  private unpriced = 0;

  constructor(
    private readonly definition: MonitorDefinition,
    private readonly around: Surroundings,
  ) {
    const { model, settings } = definition;
    this.name = settings.name;
    this.market = around.data.market;
    // The calendar and the grace period only sort ticks to come, so a change in them keeps the state.
    const { timeZone, close, index, premiums } = this.market.terms;
    const terms = { timeZone, close, index, premiums };
    this.fingerprint = fingerprintOf([model.fingerprint, terms, settings.gateBp]);
    this.calendar = STEP_CALENDARS[model.cadence];
    this.runner = new StepRunner(definition, around);
    const held = netPositions(around.data.positions ?? []);
    const positions = fingerprintOf(held.map(({ cusip, face }) => `${cusip} ${face}`).sort());
    this.restater = new Restater(this.name, this.runner, this.market, () => this.at, positions);
    this.beginEpoch('');
  }

  /** Takes quotes in order of time, and gives one provisional reading if anything was news. */
  observe(quotes: readonly Quote[], hasCpi: boolean, outbox: Outbox): void {
    if (hasCpi) this.hasNews = true;
    if (quotes.some(({ action }) => action)) this.amendClosedSteps(quotes, outbox);
    for (const quote of quotes) this.admit(quote, outbox);
    this.countReading(outbox);
  }

  /** No more ticks will come for this day or any before it. */
  closeThrough(day: Day, outbox: Outbox): void {
    this.advanceThrough(day, outbox);
    this.countReading(outbox);
  }

  /** Ends the open step, and any that waits behind it. */
  end(outbox: Outbox): void {
    for (const quote of this.waiting.release()) this.enter(quote, this.stepAt(quote.time), outbox);
    this.commit(outbox);
  }

  /** Gives the provisional reading that was counted last, unless it has been given. */
  priceOwed(outbox: Outbox): void {
    const { openStep: step, newestTime: time, epoch, sequence } = this.at;
    if (this.unpriced === 0 || step === undefined || time === undefined) return;
    const reading = this.runner.provisional(step, { time, epoch, sequence });
    // Not on a copy: an alert finds a reading's causes by its identity.
    if (this.unpriced > 1) reading.conflated = this.unpriced - 1;
    this.unpriced = 0;
    outbox.publish(reading);
  }

  /** A new reading of the open step or, if there is none and it is asked for, of the last close. */
  priceAgain(restate: boolean, outbox: Outbox): void {
    if (this.at.openStep === undefined && restate) this.restater.restateLast(outbox);
    this.hasNews = true;
    this.countReading(outbox);
  }

  /** Whether a change to a day can still be carried into this monitor's finals. */
  canRestate(day: Day): boolean {
    return day > (this.restater.window.sealedThrough ?? -Infinity);
  }

  /** Call it before a change that reaches back to a day, and call what it returns afterwards. */
  restating(from: Day): (outbox: Outbox) => void {
    const finish = this.restater.begin(from);
    return (outbox) => {
      finish(outbox);
      this.hasNews = true;
    };
  }

  endWarmUp(): void {
    this.at.historyThrough = this.at.newestTime;
  }

  beginEpoch(origin: string): void {
    this.at.epoch = fingerprintOf([this.name, this.fingerprint, origin]);
    this.at.sequence = 0;
  }

  save(table: TextTable): SavedMonitor {
    const { name, fingerprint, runner } = this;
    return {
      name,
      fingerprint,
      ...this.at,
      ...runner.save(),
      openQuotes: table.keyOf(packQuotes(runner.book.openQuotes())),
      waiting: this.waiting.save(),
      window: this.restater.window.save(table),
    };
  }

  /** Reads a saved state, and returns what puts it in place. Throws an InputError if it is damaged. */
  restoring(saved: SavedMonitor, textOf: (key: string) => string): () => void {
    const open = saved.openQuotes === undefined ? [] : unpackQuotes(textOf(saved.openQuotes));
    const waiting = WaitingQuotes.restored(saved.waiting);
    const window = saved.window
      ? CorrectionWindow.restored(saved.window, textOf)
      : CorrectionWindow.after(saved);
    return () => {
      this.at = progressSchema.parse(saved);
      this.hasNews = false;
      this.unpriced = 0;
      this.waiting = waiting;
      this.restater.window = window;
      this.runner.restore(saved);
      const { openStep } = this.at;
      if (openStep !== undefined) for (const quote of open) this.runner.book.add(quote, openStep);
    };
  }

  private admit(quote: Quote, outbox: Outbox): void {
    const { instrument, time, action } = quote;
    if (!this.watches(instrument)) return;
    const day = this.market.tradingDayOf(time);
    const step = this.calendar.stepOf(day);
    const isHistory = !action && time <= (this.at.historyThrough ?? -Infinity);

    if (this.isClosed(step)) {
      if (action || isHistory) return;
      const advice = this.canRestate(step) ? '; send it with "action": "correct" to restate' : '';
      const reason = `belongs to ${formatDay(day)}, whose step is closed${advice}`;
      outbox.refuse(this.name, quote, 'late', reason);
    } else if (action === 'cancel') {
      this.cancel(quote, step, outbox);
    } else if (!(isHistory && this.runner.book.covers(instrument, time))) {
      if (this.isUsable(quote, day, outbox)) this.place(quote, step, outbox);
    }
  }

  /** Enters a quote in its step, unless an earlier step is still within its grace period. */
  private place(quote: Quote, step: Day, outbox: Outbox): void {
    if (step !== this.at.openStep) {
      const earliestOpen = this.calendar.stepOf(this.market.openDayAt(quote.time));
      this.advanceThrough(earliestOpen - 1, outbox);
    }
    if (step === this.at.openStep || step <= this.firstUnclosedStep()) {
      this.enter(quote, step, outbox);
    } else if (!this.waiting.add(quote)) this.refuseOverLimit(quote, outbox);
  }

  private enter(quote: Quote, step: Day, outbox: Outbox): void {
    if (step !== this.at.openStep) this.commit(outbox);
    const { book } = this.runner;
    if (!book.hasRoomFor(quote.instrument)) return this.refuseOverLimit(quote, outbox);
    this.at.openStep = step;
    if (!book.add(quote, step)) return;
    const time = quote.latestTime ?? quote.time;
    this.at.newestTime = Math.max(time, this.at.newestTime ?? time);
    this.hasNews = true;
  }

  private cancel(quote: Quote, step: Day, outbox: Outbox): void {
    if (step === this.at.openStep && this.runner.book.cancel(quote, step)) this.hasNews = true;
    else if (!this.waiting.cancel(quote)) this.restater.refuseUnmatched(quote, outbox);
  }

  private amendClosedSteps(quotes: readonly Quote[], outbox: Outbox): void {
    const amendments = quotes.flatMap((quote) => {
      const day = this.market.tradingDayOf(quote.time);
      const step = this.calendar.stepOf(day);
      const applies = quote.action && this.watches(quote.instrument) && this.isClosed(step);
      return applies && this.isUsable(quote, day, outbox) ? { quote, step } : [];
    });
    if (this.restater.amend(amendments, outbox)) this.hasNews = true;
  }

  /** Closes every step up to a day, and lets in the quotes that were waiting for that. */
  private advanceThrough(day: Day, outbox: Outbox): void {
    const closeOpenStep = (): void => {
      if ((this.at.openStep ?? Infinity) <= day) this.commit(outbox);
    };
    closeOpenStep();
    this.at.closedThrough = Math.max(day, this.at.closedThrough ?? day);
    const { first } = this.waiting;
    if (!first || this.stepAt(first.time) > this.firstUnclosedStep()) return;
    for (const quote of this.waiting.release()) this.enter(quote, this.stepAt(quote.time), outbox);
    closeOpenStep();
  }

  /** Ends the open step, if there is one, and gives its final reading. */
  private commit(outbox: Outbox): void {
    const { at, runner } = this;
    const step = at.openStep;
    if (step === undefined) return;
    at.openStep = undefined;
    at.closedThrough = Math.max(step, at.closedThrough ?? step);
    this.hasNews = false;
    this.unpriced = 0;
    // Every quote was cancelled, so it is as if the step had never opened.
    if (runner.book.isEmpty) return;

    const time = this.restater.timeOfFinal(step, at.newestTime);
    const place = { time, epoch: at.epoch, sequence: ++at.sequence };
    const closing = runner.close(step, outbox.wants(true, step) ? place : undefined);
    for (const { quote, code, reason } of closing.leftOut) {
      outbox.refuse(this.name, quote, code, reason);
    }
    if (closing.reading) outbox.publish(closing.reading);
    const { window, positions } = this.restater;
    window.record({ step, time, revision: 0, positions, quotes: closing.kept }, runner);
  }

  private countReading(outbox: Outbox): void {
    const { hasNews, at } = this;
    this.hasNews = false;
    if (!hasNews || at.openStep === undefined) return;
    at.sequence++;
    const isWanted = outbox.wants(false, at.openStep);
    this.unpriced = isWanted ? 1 : this.unpriced + 1;
    if (isWanted) this.priceOwed(outbox);
  }

  private isUsable(quote: Quote, day: Day, outbox: Outbox): boolean {
    const { instrument } = quote;
    const fault = isBondQuote(instrument) && bondFault(instrument, this.around.data.bonds, day);
    return !fault || outbox.refuse(this.name, quote, 'unknown-bond', `cannot be priced: ${fault}`);
  }

  private refuseOverLimit(quote: Quote, outbox: Outbox): void {
    const reason = `would be more than the ${LIMITS.instruments} instruments that a monitor may hold`;
    outbox.refuse(this.name, quote, 'limit', reason);
  }

  private isClosed(step: Day): boolean {
    const { closedThrough = -Infinity, openStep = -Infinity } = this.at;
    return step <= closedThrough || step < openStep;
  }

  private stepAt(time: number): Day {
    return this.calendar.stepOf(this.market.tradingDayOf(time));
  }

  private firstUnclosedStep(): Day {
    const { closedThrough } = this.at;
    if (closedThrough === undefined) return Infinity;
    return this.calendar.stepOf(this.market.tradingDayFrom(closedThrough + 1));
  }
}
