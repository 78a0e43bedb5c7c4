import type { Curve } from '../../market/curve.js';
import { type Day, weekdayOf } from '../../market/dates.js';
import type { Likelihood } from '../../filters/likelihood.js';
import type { Model } from '../../models/model.js';
import { curveOf, type Quote } from '../../monitor/listing.js';
import type { MarketData } from '../../monitor/market-data.js';
import { type Filtered, StepFilter, type StepQuotes } from '../../monitor/step-filter.js';

/** A market's history as one model's filter takes it. */
export interface Sample {
  readonly data: MarketData;
  readonly steps: readonly StepQuotes[];
}

/** Runs the live filter over a sample, with one update a step. */
export function filterThrough(
  model: Model,
  { data, steps }: Sample,
  visit: (filtered: Filtered, step: Day) => void,
  likelihood?: Likelihood,
): void {
  const filter = new StepFilter(model, data, likelihood);
  for (const step of steps) {
    const filtered = filter.update(step);
    visit(filtered, step.step);
    filter.commit(filtered);
  }
}

export function between(sample: Sample, from = -Infinity, to = Infinity): Sample {
  return { ...sample, steps: sample.steps.filter(({ step }) => step >= from && step <= to) };
}

/** Each week's last step. */
export function weekly(sample: Sample): Sample {
  const mondays = sample.steps.map(({ step }) => step - weekdayOf(step));
  return { ...sample, steps: sample.steps.filter((_, i) => mondays[i] !== mondays[i + 1]) };
}

/** Where a step lacks a whole kind of quote, takes that kind from the same step of another source. */
export function filledFrom(sample: Sample, other: readonly StepQuotes[]): Sample {
  const standIns = new Map(other.map(({ step, quotes }) => [step, quotes]));
  const kindOf = ({ instrument }: Quote): Curve => curveOf(instrument, sample.data.bonds);
  const steps = sample.steps.map((step) => {
    const present = new Set(step.quotes.map(kindOf));
    const added = standIns.get(step.step)?.filter((quote) => !present.has(kindOf(quote))) ?? [];
    return added.length > 0 ? { ...step, quotes: [...step.quotes, ...added] } : step;
  });
  return { ...sample, steps };
}
