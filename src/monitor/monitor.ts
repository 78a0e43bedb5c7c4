import { type Day, formatDay } from '../market/dates.js';
import { LIMITS } from '../market/limits.js';
import { STEP_CALENDARS, type StepCalendar } from '../market/steps.js';
import { fingerprintOf } from '../numerics/fingerprint.js';
import { Coverage, curvesIn } from './coverage.js';
import { bondFault, isBondQuote, isWatched, type Quote } from './listing.js';
import type { MarketData } from './market-data.js';
import type { Outbox } from './outbox.js';
import { QuoteBook, type UnconfirmedJump } from './quote-book.js';
import { type MonitorDefinition, Reporter } from './reporter.js';
import { type Progress, progressSchema, type SavedMonitor } from './saved.js';
import { type Filtered, StepFilter, type StepQuotes } from './step-filter.js';

/** Nominal yields older than this no longer discount options. */
const DISCOUNT_CURVE_DAYS = 31;

/** One model with one parameter set watching one market: cuts its quotes into steps, and reports. */
export class Monitor {
  readonly name: string;
  /** Covers all that decides the state. A checkpoint made under another cannot be used. */
  readonly fingerprint: string;
  private readonly calendar: StepCalendar;
  private readonly book: QuoteBook;
  private readonly filter: StepFilter;
  private readonly coverage: Coverage;
  private readonly reporter: Reporter;

  private at: Progress = { epoch: '', sequence: 0 };
  /** Whether the newest provisional reading was counted but not priced. */
  private owesReading = false;

  constructor(
    private readonly definition: MonitorDefinition,
    private readonly data: MarketData,
    simulated: boolean,
  ) {
    const { model, settings } = definition;
    this.name = settings.name;
    this.fingerprint = fingerprintOf([model.fingerprint, data.market.terms, settings.gateBp]);
    this.calendar = STEP_CALENDARS[model.cadence];
    this.book = new QuoteBook(this.calendar, data.bonds, settings.gateBp);
    this.filter = new StepFilter(model, data);
    this.coverage = new Coverage(this.calendar, model.needs);
    this.reporter = new Reporter(definition, data, this.filter, this.coverage, simulated);
    this.beginEpoch('');
  }

  /** Takes quotes in order of time, and gives one provisional reading if anything was news to it. */
  observe(quotes: readonly Quote[], hasCpi: boolean, outbox: Outbox): void {
    let isNews = hasCpi;
    for (const quote of quotes) isNews = this.admit(quote, outbox) || isNews;
    const { openStep: step, newestTime: time } = this.at;
    if (!isNews || step === undefined || time === undefined) return;

    this.at.sequence++;
    this.owesReading = true;
    if (outbox.wants(false, step)) this.priceOwed(outbox);
  }

  /** Gives the provisional reading that `observe` counted last, unless it has been given. */
  priceOwed(outbox: Outbox): void {
    const { openStep: step, newestTime: time, sequence } = this.at;
    if (!this.owesReading || step === undefined || time === undefined) return;
    this.owesReading = false;
    const { quotes: usable, held } = this.book.screen(step);
    const today = STEP_CALENDARS.day.stepOf(this.data.market.dayOf(time));
    const filtered = this.filter.update(this.stepQuotes(step, today, usable));
    outbox.publish(
      this.reporter.report(filtered, held, { time, final: false, epoch: this.at.epoch, sequence }),
    );
  }

  /** No more ticks will come for this day or any before it. */
  closeThrough(day: Day, outbox: Outbox): void {
    if (this.at.openStep !== undefined && this.at.openStep <= day) this.commit(outbox);
    this.at.closedThrough = Math.max(day, this.at.closedThrough ?? day);
  }

  /** Ends the open step, if there is one, and gives its final reading. */
  commit(outbox: Outbox): void {
    const step = this.at.openStep;
    if (step === undefined) return;
    const { quotes, held } = this.book.screen(step);
    const closing = this.stepQuotes(step, step, quotes);
    const filtered = this.filter.update(closing);
    this.definition.onCommit?.(closing);
    this.refuseLeftOut(filtered, held, outbox);

    const sequence = ++this.at.sequence;
    if (outbox.wants(true, step)) {
      const time = this.data.market.closeOf(step);
      outbox.publish(
        this.reporter.report(filtered, held, { time, final: true, epoch: this.at.epoch, sequence }),
      );
    }
    this.filter.commit(filtered);
    this.book.commit(step, quotes);
    this.coverage.commit(step, curvesIn(filtered.measurements));
    this.at.closedThrough = step;
    this.at.openStep = undefined;
    this.owesReading = false;
  }

  endWarmUp(): void {
    this.at.historyThrough = this.at.newestTime;
  }

  beginEpoch(origin: string): void {
    this.at.epoch = fingerprintOf([this.name, this.fingerprint, origin]);
    this.at.sequence = 0;
  }

  save(): SavedMonitor {
    const { name, fingerprint, filter, coverage, book } = this;
    return {
      name,
      fingerprint,
      ...this.at,
      filter: filter.save(),
      coverage: coverage.save(),
      quotes: book.save(),
    };
  }

  restore(saved: SavedMonitor): void {
    this.at = progressSchema.parse(saved);
    this.owesReading = false;
    this.filter.restore(saved.filter);
    this.coverage.restore(saved.coverage);
    this.book.restore(saved.quotes);
  }

  /** Whether the quote entered the open step. */
  private admit(quote: Quote, outbox: Outbox): boolean {
    const { instrument, time } = quote;
    const { bonds, market } = this.data;
    if (!isWatched(this.definition.model, instrument, bonds)) return false;
    const day = market.dayOf(time);
    const step = this.calendar.stepOf(day);

    const isLate =
      step <= (this.at.closedThrough ?? -Infinity) || step < (this.at.openStep ?? -Infinity);
    const isHistory = time <= (this.at.historyThrough ?? -Infinity);
    if (isHistory && (isLate || this.book.covers(instrument, time))) return false;
    if (isLate)
      return outbox.refuse(
        this.name,
        quote,
        'late',
        `belongs to ${formatDay(day)}, whose step is closed`,
      );
    const fault = isBondQuote(instrument) && bondFault(instrument, bonds, day);
    if (fault) return outbox.refuse(this.name, quote, 'unknown-bond', `cannot be priced: ${fault}`);

    if (step !== this.at.openStep) this.commit(outbox);
    if (!this.book.add(quote, step)) {
      const reason = `would be more than the ${LIMITS.instruments} instruments that a monitor may hold`;
      return outbox.refuse(this.name, quote, 'limit', reason);
    }
    this.at.openStep = step;
    this.at.newestTime = Math.max(time, this.at.newestTime ?? time);
    return true;
  }

  private stepQuotes(step: Day, asOf: Day, quotes: readonly Quote[]): StepQuotes {
    const earlier =
      this.definition.model.optionMeasure && this.book.closesSince(step - DISCOUNT_CURVE_DAYS);
    return { step, asOf, quotes, earlier };
  }

  private refuseLeftOut(
    filtered: Filtered,
    held: readonly UnconfirmedJump[],
    outbox: Outbox,
  ): void {
    for (const { quote, lastClose } of held) {
      const reason = `jumped from a last close of ${lastClose}, and no other quote confirmed it`;
      outbox.refuse(this.name, quote, 'wild', reason);
    }
    for (const { quote, reason } of filtered.measurements.refused) {
      outbox.refuse(this.name, quote, 'arbitrage', reason);
    }
  }
}
