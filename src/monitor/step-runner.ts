import type { Day } from '../market/dates.js';
import { STEP_CALENDARS } from '../market/steps.js';
import {
  clockFindings,
  jumpFindings,
  scaleFindings,
  stillThinFindings,
  thinFindings,
} from './close-findings.js';
import { Coverage } from './coverage.js';
import type { CpiPrints } from './cpi-prints.js';
import { LastMisses } from './last-misses.js';
import type { Quote } from './listing.js';
import type { MarketData } from './market-data.js';
import { QuoteBook } from './quote-book.js';
import type { Finding, Reading } from './reading.js';
import type { Rejection } from './rejection.js';
import { type MonitorDefinition, Reporter, type Stamp } from './reporter.js';
import type { SavedSteps } from './saved.js';
import { type Filtered, StepFilter, type StepQuotes } from './step-filter.js';

/** Nominal yields older than this no longer discount options. */
const DISCOUNT_CURVE_DAYS = 31;

type Place = Pick<Stamp, 'time' | 'epoch' | 'sequence'>;

/** What a monitor shares with the others of its market. */
export interface Surroundings {
  readonly data: MarketData;
  readonly prints: CpiPrints;
  readonly simulated: boolean;
}

export interface Closing {
  readonly reading: Reading | undefined;
  readonly leftOut: readonly { quote: Quote; code: Rejection['code']; reason: string }[];
  /** The quotes from which the step can be run again. */
  readonly kept: Quote[];
}

/**
 * Takes one model through its steps: screens the open step's quotes, filters them and prices the
 * result. It knows nothing of the stream, so a closed step is run again just as it first ran.
 */
export class StepRunner {
  readonly book: QuoteBook;
  private readonly filter: StepFilter;
  private readonly coverage: Coverage;
  private readonly misses = new LastMisses();
  private readonly reporter: Reporter;

  constructor(
    private readonly definition: MonitorDefinition,
    private readonly around: Surroundings,
  ) {
    const { model, settings } = definition;
    const { data, simulated } = around;
    const calendar = STEP_CALENDARS[model.cadence];
    this.book = new QuoteBook(calendar, data.bonds, settings.gateBp);
    this.filter = new StepFilter(model, data);
    this.coverage = new Coverage(calendar, model.needs, model.standIns);
    this.reporter = new Reporter(definition, data, this.filter, this.coverage, simulated);
  }

  /** The reading of the open step as it stands. It changes nothing. */
  provisional(step: Day, place: Place): Reading {
    const { market } = this.around.data;
    const { quotes, held, jumpedCurves } = this.book.screen(step);
    const today = Math.min(step, market.tradingDayOf(place.time));
    const { filtered, judged } = this.update(this.stepQuotes(step, today, quotes), false);
    const { measurements } = filtered;
    const shortfalls = this.coverage.shortfalls(measurements);
    // A few quotes with no last miss to net still drag the state, and no alert should act on that.
    const partial = shortfalls.length > 0 && !this.misses.knowsAll(measurements);
    const findings = [
      ...stillThinFindings(shortfalls),
      ...jumpFindings(jumpedCurves),
      ...scaleFindings(held),
      ...this.around.prints.findings(today),
      ...clockFindings(quotes),
    ];
    return this.reporter.report(filtered, held, {
      ...place,
      final: false,
      partial,
      findings,
      judged,
    });
  }

  /** Ends the step. Its final reading is priced only if it is given a place in the stream. */
  close(step: Day, place: Place | undefined): Closing {
    const { quotes, held, jumpedCurves } = this.book.screen(step);
    const used = this.stepQuotes(step, step, quotes);
    const { filtered, judged } = this.update(used, true);
    const { measurements, state, fitted = state } = filtered;
    const shortfalls = this.coverage.shortfalls(measurements);
    const thin = shortfalls.length > 0;
    const reading =
      place &&
      this.reporter.report(filtered, held, {
        ...place,
        final: true,
        thin,
        judged,
        findings: [
          ...thinFindings(shortfalls),
          ...jumpFindings(jumpedCurves),
          ...scaleFindings(held),
          ...this.around.prints.findings(step),
        ],
      });

    this.definition.onCommit?.(used);
    this.misses.commit(step, measurements, fitted, { thin, netted: judged !== undefined });
    this.filter.commit(filtered);
    this.coverage.commit(step, measurements, this.areDated(quotes));
    const leftOut = [
      ...held.map(({ quote, reason }) => ({ quote, reason, code: 'wild' as const })),
      ...measurements.refused.map(({ quote, reason }) => ({
        quote,
        reason,
        code: 'arbitrage' as const,
      })),
    ];
    return { reading, leftOut, kept: this.book.commit(step, quotes) };
  }

  /** The final of a step whose every quote was cancelled. The filter passes over such a step. */
  withdrawn(step: Day, place: Place): Reading {
    const none = this.stepQuotes(step, step, []);
    const filtered = this.filter.update(none);
    this.definition.onCommit?.(none);
    const message = 'Every quote of this step was cancelled, so its figures are only a prediction.';
    const findings: Finding[] = [{ status: 'degraded', code: 'thin-close', message }];
    return this.reporter.report(filtered, [], { ...place, final: true, thin: true, findings });
  }

  save(): SavedSteps {
    const { filter, coverage, misses, book } = this;
    return {
      filter: filter.save(),
      coverage: coverage.save(),
      misses: misses.save(),
      quotes: book.save(),
    };
  }

  restore(saved: SavedSteps): void {
    this.filter.restore(saved.filter);
    this.coverage.restore(saved.coverage);
    this.misses.restore(saved.misses);
    this.book.restore(saved.quotes);
  }

  /**
   * Nets the quotes of their last misses if some usual ones are missing. Only then is `judged`
   * set.
   */
  private update(step: StepQuotes, final: boolean): { filtered: Filtered } & Pick<Stamp, 'judged'> {
    // Dated rows are all that their source has for the day, and the papers filter them as they are.
    if (final && this.areDated(step.quotes)) return { filtered: this.filter.update(step) };
    let judged: Stamp['judged'];
    const filtered = this.filter.update(step, (quoted) => {
      const taken = this.misses.net(quoted, final);
      if (taken !== quoted) judged = (fits) => this.misses.completed(fits, quoted);
      return taken;
    });
    return { filtered, judged };
  }

  private areDated(quotes: readonly Quote[]): boolean {
    const { market } = this.around.data;
    const isAtAClose = (time: number): boolean => time === market.closeOf(market.dayOf(time));
    return quotes.every(({ time }, i) => time === quotes[i - 1]?.time || isAtAClose(time));
  }

  private stepQuotes(step: Day, asOf: Day, quotes: readonly Quote[]): StepQuotes {
    const earlier =
      this.definition.model.optionMeasure && this.book.closesSince(step - DISCOUNT_CURVE_DAYS);
    return { step, asOf, quotes, earlier };
  }
}
