import { CORRECTABLE_STEPS } from '../market/limits.js';
import type { Day } from '../market/dates.js';
import { InputError, validated } from '../market/input-error.js';
import { insertQuote, packQuotes, QUOTES_KEPT, unpackQuotes } from './kept-quotes.js';
import type { Quote } from './listing.js';
import { type SavedSteps, type SavedWindow, stepsSchema, type TextTable } from './saved.js';
import type { StepRunner } from './step-runner.js';

export interface ClosedStep {
  readonly step: Day;
  /** Of its final reading. A restatement keeps it, so that a stored point is overwritten. */
  readonly time: number;
  revision: number;
  /** A digest of the positions that its book was of. */
  positions?: string;
  /** Instrument by instrument. The list is replaced, never changed. */
  quotes: readonly Quote[];
}

/** Some closed steps, and the state from before the first of them. */
interface Span {
  base: SavedSteps;
  readonly steps: ClosedStep[];
}

/** The text of each part, kept because checkpoints are frequent and closed steps seldom change. */
const packed = new WeakMap<object, string>();

/**
 * The latest closed steps, kept so that they can be run again. Copying the state at every step
 * would slow a replay, so it is copied once in ten. Two spans of ten then always cover the window.
 */
export class CorrectionWindow {
  private constructor(private spans: Span[]) {}

  /** A window with no steps yet, after the given state. Quotes of an open step are left out. */
  static after(state: SavedSteps): CorrectionWindow {
    const { filter, coverage, misses } = state;
    const quotes = state.quotes.flatMap(({ instrument, close, lastJump }) =>
      close ? { instrument, close, lastJump } : [],
    );
    return new CorrectionWindow([{ base: { filter, coverage, misses, quotes }, steps: [] }]);
  }

  /** Throws an InputError if it is damaged. */
  static restored(saved: SavedWindow, textOf: (key: string) => string): CorrectionWindow {
    return new CorrectionWindow(
      saved.map(({ base, steps }) => ({
        base: validated(stepsSchema, parsed(textOf(base)), 'the saved state is damaged'),
        steps: steps.map((closed) => ({ ...closed, quotes: unpackQuotes(textOf(closed.quotes)) })),
      })),
    );
  }

  /** The newest step that is past correcting, if there is one. */
  get sealedThrough(): Day | undefined {
    return this.steps().at(-CORRECTABLE_STEPS - 1)?.step ?? this.spans[0].base.filter?.step;
  }

  get newestStep(): Day | undefined {
    return this.steps().at(-1)?.step;
  }

  find(step: Day): ClosedStep | undefined {
    return this.steps().find((closed) => closed.step === step);
  }

  /** Adds the step that the runner has just closed. */
  record(closed: ClosedStep, runner: StepRunner): void {
    const span = this.spans[this.spans.length - 1];
    if (span.steps.push(closed) < CORRECTABLE_STEPS) return;
    this.spans = [span, { base: runner.save(), steps: [] }];
  }

  /** Makes room for a step that had no quotes when its time passed. */
  insert(closed: ClosedStep): ClosedStep {
    const { steps } = this.spans[this.spanOf(closed.step)];
    steps.push(closed);
    steps.sort((a, b) => a.step - b.step);
    return closed;
  }

  /**
   * Takes the runner back to before a day, and forward again through each closed step, for which
   * it calls `close`. The runner is left with no open quotes.
   */
  rerun(from: Day, runner: StepRunner, close: (closed: ClosedStep) => void): void {
    const [first, ...later] = this.spans.slice(this.spanOf(from));
    runner.restore(first.base);
    for (const span of [first, ...later]) {
      if (span !== first) span.base = runner.save();
      for (const closed of span.steps) {
        for (const quote of closed.quotes) runner.book.add(quote, closed.step);
        close(closed);
      }
    }
  }

  save(table: TextTable): SavedWindow {
    const keyOf = <Part extends object>(part: Part, pack: (part: Part) => string): string => {
      const text = packed.get(part) ?? pack(part);
      packed.set(part, text);
      return table.keyOf(text);
    };
    return this.spans.map(({ base, steps }) => ({
      base: keyOf(base, JSON.stringify),
      steps: steps.map((closed) => ({ ...closed, quotes: keyOf(closed.quotes, packQuotes) })),
    }));
  }

  private steps(): ClosedStep[] {
    return this.spans.flatMap(({ steps }) => steps);
  }

  /** The span that holds a day, or that would. A base's own step will not do: it skips a cancelled one. */
  private spanOf(day: Day): number {
    const index = this.spans.findIndex(({ steps }) => steps.some(({ step }) => step >= day));
    return index < 0 ? this.spans.length - 1 : index;
  }
}

/** A step's quotes with one corrected or cancelled. They are the same list if nothing changes. */
export function amended(quotes: readonly Quote[], amendment: Quote): readonly Quote[] {
  const isOwn = ({ instrument }: Quote): boolean => instrument.id === amendment.instrument.id;
  const own = quotes.filter(isOwn);
  if (amendment.action === 'cancel') {
    const cancelled = own.find(({ time }) => time === amendment.time);
    return cancelled ? quotes.filter((quote) => quote !== cancelled) : quotes;
  }
  if (!insertQuote(own, amendment)) return quotes;
  return [...quotes.filter((quote) => !isOwn(quote)), ...own.slice(-2 * QUOTES_KEPT)];
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw new InputError('the saved state is damaged: a part of it is not JSON');
  }
}
