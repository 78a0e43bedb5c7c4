import type { Day } from '../../market/dates.js';
import type { MarketEvent } from '../../market/events.js';
import { STEP_CALENDARS, type StepCalendar } from '../../market/steps.js';
import type { Model } from '../../models/model.js';
import { bondFault, isBondQuote, isWatched, type Quote } from '../../monitor/listing.js';
import type { MarketData } from '../../monitor/market-data.js';
import { QuoteBook } from '../../monitor/quote-book.js';
import { monitorSettingsSchema } from '../../monitor/settings.js';
import type { StepQuotes } from '../../monitor/step-filter.js';

const GATE_BP = monitorSettingsSchema.shape.gateBp.parse(undefined);
const DISCOUNT_CURVE_DAYS = 31;

/** Keeps each step's closing quotes, screened as a monitor screens them, to be filtered many times. */
export class StepCutter {
  /** How many quotes were left out, and why for the first. */
  leftOut: { count: number; first: string } | undefined;
  private readonly steps: StepQuotes[] = [];
  private readonly calendar: StepCalendar;
  private readonly book: QuoteBook;
  private openStep: Day | undefined;
  private closedThrough = -Infinity;

  constructor(
    private readonly model: Model,
    private readonly data: MarketData,
  ) {
    this.calendar = STEP_CALENDARS[model.cadence];
    this.book = new QuoteBook(this.calendar, data.bonds, GATE_BP);
  }

  accept(event: MarketEvent): void {
    if (event.type === 'unreadable') return this.leaveOut(event.place, event.reason);
    const { market, cpi } = this.data;
    if (event.type === 'end' || event.market !== market.name) return;
    if (event.type === 'close') {
      if ((this.openStep ?? Infinity) <= event.day) this.commit();
      this.closedThrough = Math.max(this.closedThrough, event.day);
      return;
    }
    const { place } = event;
    for (const { instrument, value, time } of event.ticks.toSorted((a, b) => a.time - b.time)) {
      if (instrument.kind !== 'cpi') {
        this.admit({ instrument, value, time, place });
        continue;
      }
      const release = { month: instrument.month, value, knownFrom: market.dayOf(time) };
      const fault = cpi.faultWith(release);
      if (fault) this.leaveOut(place, `${instrument.id} ${fault}`);
      else cpi.add(release);
    }
  }

  finish(): readonly StepQuotes[] {
    this.commit();
    return this.steps;
  }

  private admit(quote: Quote): void {
    const { instrument, place } = quote;
    const { bonds, market } = this.data;
    if (!isWatched(this.model, instrument, bonds)) return;
    const day = market.dayOf(quote.time);
    const step = this.calendar.stepOf(day);
    if (step <= this.closedThrough || step < (this.openStep ?? step)) {
      return this.leaveOut(place, `${instrument.id} comes after its step has closed`);
    }
    const fault = isBondQuote(instrument) && bondFault(instrument, bonds, day);
    if (fault) return this.leaveOut(place, fault);
    if (step !== this.openStep) this.commit();
    if (this.book.add(quote, step)) this.openStep = step;
    else this.leaveOut(place, `${instrument.id} is one instrument too many`);
  }

  private commit(): void {
    const { book, openStep: step } = this;
    if (step === undefined) return;
    const { quotes, held } = book.screen(step);
    for (const { quote, lastClose } of held) {
      const jump = `${quote.instrument.id} jumped from ${lastClose} to ${quote.value}`;
      this.leaveOut(quote.place, `${jump}, and no other quote confirmed it`);
    }
    const earlier = this.model.optionMeasure && book.closesSince(step - DISCOUNT_CURVE_DAYS);
    this.steps.push({ step, asOf: step, quotes, earlier });
    book.commit(step, quotes);
    this.closedThrough = step;
    this.openStep = undefined;
  }

  private leaveOut(place: string, reason: string): void {
    this.leftOut ??= { count: 0, first: `${place}: ${reason}` };
    this.leftOut.count++;
  }
}
