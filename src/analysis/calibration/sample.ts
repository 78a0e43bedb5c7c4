import type { Curve } from '../../market/curve.js';
import { type Day, weekdayOf } from '../../market/dates.js';
import type { Survey as SurveyInstrument } from '../../market/instrument.js';
import { annualPct } from '../../market/units.js';
import type { Likelihood } from '../../filters/likelihood.js';
import type { Model } from '../../models/model.js';
import { curveOf, type Quote } from '../../monitor/listing.js';
import type { MarketData } from '../../monitor/market-data.js';
import { type Filtered, StepFilter, type StepQuotes } from '../../monitor/step-filter.js';
import type { Survey } from '../survey.js';

const SURVEY_FRESH_DAYS = 31;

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

/**
 * One step of each week: the last, or for the joint model the last of those with the most swaps
 * and options. Its histories often have those only now and then, and on any day of the week.
 */
export function weekly(sample: Sample, model?: Model): Sample {
  const isDerivative = ({ instrument }: Quote): boolean => instrument.kind.startsWith('inflation-');
  const worth = ({ quotes }: StepQuotes): number =>
    model?.joint ? quotes.filter(isDerivative).length : 0;
  const byWeek = new Map<Day, StepQuotes>();
  for (const one of sample.steps) {
    const monday = one.step - weekdayOf(one.step);
    if (worth(one) >= worth(byWeek.get(monday) ?? one)) byWeek.set(monday, one);
  }
  return { ...sample, steps: [...byWeek.values()] };
}

/** Adds each round of a survey to the first step on which it was out, if that is within a month. */
export function withSurvey(
  sample: Sample,
  instrument: SurveyInstrument,
  { name, rounds }: Survey,
): Sample {
  const steps = sample.steps.map((one, i): StepQuotes => {
    const since = Math.max(sample.steps[i - 1]?.step ?? -Infinity, one.step - SURVEY_FRESH_DAYS);
    const round = rounds.findLast(({ day }) => day > since && day <= one.step);
    if (!round) return one;
    const time = sample.data.market.closeOf(one.step);
    const quote = { instrument, value: annualPct(round.growth), time, place: name };
    return { ...one, quotes: [...one.quotes, quote] };
  });
  return { ...sample, steps };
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
