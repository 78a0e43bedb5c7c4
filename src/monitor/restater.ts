import { CORRECTABLE_STEPS } from '../market/limits.js';
import { type Day, formatDay } from '../market/dates.js';
import type { Market } from '../market/market.js';
import { amended, type ClosedStep, CorrectionWindow } from './correction-window.js';
import type { Quote } from './listing.js';
import type { Outbox } from './outbox.js';
import type { Reading } from './reading.js';
import type { Progress } from './saved.js';
import type { Closing, StepRunner } from './step-runner.js';

/** A correction or cancellation of a quote in a closed step. */
export interface Amendment {
  readonly quote: Quote;
  readonly step: Day;
}

/**
 * Restates one monitor's finals. It runs the closed steps once before a change and once after it,
 * and publishes each final that differs, so it need not remember what it published.
 */
export class Restater {
  window: CorrectionWindow;

  constructor(
    private readonly monitor: string,
    private readonly runner: StepRunner,
    private readonly market: Market,
    private readonly progress: () => Progress,
    /** A digest of the positions held now. */
    readonly positions: string,
  ) {
    this.window = CorrectionWindow.after(runner.save());
  }

  /**
   * A final's time: the end of trading. On a half day, rows with only a date keep the usual close.
   */
  timeOfFinal(step: Day, newestQuote = -Infinity): number {
    const { market } = this;
    return newestQuote > market.endOf(step) ? market.closeOf(step) : market.endOf(step);
  }

  /** Returns whether any closed step changed. */
  amend(amendments: readonly Amendment[], outbox: Outbox): boolean {
    const { sealedThrough = -Infinity } = this.window;
    const changed = new Map<Day, readonly Quote[]>();
    for (const { quote, step } of amendments) {
      if (step <= sealedThrough) {
        const reason = `belongs to the step of ${formatDay(step)}, and only those after ${formatDay(sealedThrough)} can be restated (the last ${CORRECTABLE_STEPS} at most)`;
        outbox.refuse(this.monitor, quote, 'correction', reason);
        continue;
      }
      const before = changed.get(step) ?? this.window.find(step)?.quotes ?? [];
      const after = amended(before, quote);
      if (after !== before) changed.set(step, after);
      else if (quote.action === 'cancel') this.refuseUnmatched(quote, outbox);
    }
    if (changed.size === 0) return false;

    const finish = this.begin(Math.min(...changed.keys()));
    for (const [step, quotes] of changed) {
      const time = this.timeOfFinal(step, Math.max(...quotes.map((quote) => quote.time)));
      const closed =
        this.window.find(step) ?? this.window.insert({ step, time, revision: 0, quotes });
      closed.quotes = quotes;
    }
    for (const { quote, code, reason } of finish(outbox)) {
      const isNew = amendments.some((amendment) => amendment.quote === quote);
      if (isNew) outbox.refuse(this.monitor, quote, code, reason);
    }
    return true;
  }

  refuseUnmatched(cancellation: Quote, outbox: Outbox): void {
    const time = new Date(cancellation.time).toISOString();
    const reason = `has no quote of ${time} among the newest ones that its step keeps`;
    outbox.refuse(this.monitor, cancellation, 'correction', reason);
  }

  /**
   * Call it before a change that reaches back to a day. Afterwards, call what it returns, which
   * publishes the finals that changed and gives the quotes that they leave out.
   */
  begin(from: Day): (outbox: Outbox) => Closing['leftOut'] {
    const before = new Map<Day, string>();
    this.rerun(from, ({ step }, reading) => before.set(step, JSON.stringify(reading)));
    return (outbox) =>
      this.rerun(from, (closed, reading) => {
        if (before.get(closed.step) !== JSON.stringify(reading))
          this.publish(closed, reading, outbox);
      });
  }

  /** Prices the last close again, and publishes it whether or not it has changed. */
  restateLast(outbox: Outbox): void {
    const { newestStep } = this.window;
    if (newestStep === undefined) return;
    this.rerun(newestStep, (closed, reading) => {
      closed.positions = this.positions;
      this.publish(closed, reading, outbox);
    });
  }

  private publish(closed: ClosedStep, final: Reading, outbox: Outbox): void {
    const stamp = { sequence: ++this.progress().sequence, revision: ++closed.revision };
    if (!outbox.wants(true, closed.step)) return;
    const isSameBook = (closed.positions ?? this.positions) === this.positions;
    outbox.publish({ ...(isSameBook ? final : withChangedBook(final)), ...stamp });
  }

  private rerun(from: Day, take: (closed: ClosedStep, final: Reading) => void): Closing['leftOut'] {
    if (from > (this.window.newestStep ?? -Infinity)) return [];
    const { runner } = this;
    const { epoch, openStep } = this.progress();
    const open = runner.book.openQuotes();
    const leftOut: Closing['leftOut'][number][] = [];
    this.window.rerun(from, runner, (closed) => {
      const { step, time, quotes } = closed;
      const place = step >= from ? { time, epoch, sequence: 0 } : undefined;
      const closing = quotes.length > 0 ? runner.close(step, place) : undefined;
      leftOut.push(...(closing?.leftOut ?? []));
      if (place) take(closed, closing?.reading ?? runner.withdrawn(step, place));
    });
    if (openStep !== undefined) for (const quote of open) runner.book.add(quote, openStep);
    return leftOut;
  }
}

/** Old positions are not kept, so a restated close can value only today's. That must not be booked. */
function withChangedBook(final: Reading): Reading {
  const { book, health } = final;
  if (!book) return final;
  const message =
    "Do not book the total: the positions have changed since this close, and these are today's. The bonds' marks are right.";
  return {
    ...final,
    book: { ...book, bookable: false },
    health: { ...health, reasons: [...health.reasons, { code: 'book-changed', message }] },
  };
}
