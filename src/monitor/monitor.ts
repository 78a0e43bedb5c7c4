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
import type { SavedMonitor } from './saved.js';
import { type Filtered, StepFilter } from './step-filter.js';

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

  private epoch = '';
  private sequence = 0;
  private openStep: Day | undefined;
  private closedThrough: Day | undefined;
  private newestTime: number | undefined;
  private historyThrough: number | undefined;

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
    const { openStep: step, newestTime: time } = this;
    if (!isNews || step === undefined || time === undefined) return;

    const sequence = ++this.sequence;
    if (!outbox.wants(false, step)) return;
    const { quotes: usable, held } = this.book.screen(step);
    const today = STEP_CALENDARS.day.stepOf(this.data.market.dayOf(time));
    const filtered = this.update(step, today, usable);
    outbox.publish(
      this.reporter.report(filtered, held, { time, final: false, epoch: this.epoch, sequence }),
    );
  }

  /** No more ticks will come for this day or any before it. */
  closeThrough(day: Day, outbox: Outbox): void {
    if (this.openStep !== undefined && this.openStep <= day) this.commit(outbox);
    this.closedThrough = Math.max(day, this.closedThrough ?? day);
  }

  /** Ends the open step, if there is one, and gives its final reading. */
  commit(outbox: Outbox): void {
    const step = this.openStep;
    if (step === undefined) return;
    const { quotes, held } = this.book.screen(step);
    const filtered = this.update(step, step, quotes);
    this.refuseLeftOut(filtered, held, outbox);

    const sequence = ++this.sequence;
    if (outbox.wants(true, step)) {
      const time = this.data.market.closeOf(step);
      outbox.publish(
        this.reporter.report(filtered, [], { time, final: true, epoch: this.epoch, sequence }),
      );
    }
    this.filter.commit(filtered);
    this.book.commit(step, quotes);
    this.coverage.commit(step, curvesIn(filtered.measurements));
    this.closedThrough = step;
    this.openStep = undefined;
  }

  endWarmUp(): void {
    this.historyThrough = this.newestTime;
  }

  beginEpoch(origin: string): void {
    this.epoch = fingerprintOf([this.name, this.fingerprint, origin]);
    this.sequence = 0;
  }

  save(): SavedMonitor {
    const {
      name,
      fingerprint,
      epoch,
      sequence,
      openStep,
      closedThrough,
      newestTime,
      historyThrough,
    } = this;
    const parts = {
      filter: this.filter.save(),
      coverage: this.coverage.save(),
      quotes: this.book.save(),
    };
    return {
      name,
      fingerprint,
      epoch,
      sequence,
      openStep,
      closedThrough,
      newestTime,
      historyThrough,
      ...parts,
    };
  }

  restore(saved: SavedMonitor): void {
    this.epoch = saved.epoch;
    this.sequence = saved.sequence;
    this.openStep = saved.openStep;
    this.closedThrough = saved.closedThrough;
    this.newestTime = saved.newestTime;
    this.historyThrough = saved.historyThrough;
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

    const isLate = step <= (this.closedThrough ?? -Infinity) || step < (this.openStep ?? -Infinity);
    const isHistory = time <= (this.historyThrough ?? -Infinity);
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

    if (step !== this.openStep) this.commit(outbox);
    if (!this.book.add(quote, step)) {
      const reason = `would be more than the ${LIMITS.instruments} instruments that a monitor may hold`;
      return outbox.refuse(this.name, quote, 'limit', reason);
    }
    this.openStep = step;
    this.newestTime = Math.max(time, this.newestTime ?? time);
    return true;
  }

  private update(step: Day, asOf: Day, quotes: readonly Quote[]): Filtered {
    const earlier =
      this.definition.model.optionMeasure && this.book.closesSince(step - DISCOUNT_CURVE_DAYS);
    return this.filter.update({ step, asOf, quotes, earlier });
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
