import type { Likelihood } from '../filters/likelihood.js';
import type { Day } from '../market/dates.js';
import { discountCurveOf, type MarketDiscount } from '../market/discount-curve.js';
import type { Model } from '../models/model.js';
import type { State } from '../numerics/affine.js';
import { type DiscountFactors, discountFactorsOf } from '../pricing/discount-factors.js';
import { BondDay } from './bond-day.js';
import { Estimator, type Update } from './estimator.js';
import { JointFilter, type JointUpdate } from './joint/joint-filter.js';
import type { Quote } from './listing.js';
import type { MarketData } from './market-data.js';
import type { Measurements } from './measurements/measurement.js';
import { Measurer } from './measurements/measurer.js';
import type { SavedFilter } from './saved.js';

export interface StepQuotes {
  readonly step: Day;
  /** CPI released after this day is not seen. */
  readonly asOf: Day;
  /** At most one for each instrument, in a fixed order. */
  readonly quotes: readonly Quote[];
  /** Recent closes, to discount options with where this step has no nominal yields of its own. */
  readonly earlier?: readonly Pick<Quote, 'instrument' | 'value'>[];
}

/** What the filter made of a step's quotes so far. */
export interface Filtered
  extends Update, Pick<Partial<JointUpdate>, 'fitted' | 'memory' | 'findings'> {
  readonly quotes: readonly Quote[];
  readonly measurements: Measurements;
  readonly bonds: BondDay;
  readonly discount: MarketDiscount | undefined;
}

/** One model's filter over steps of quotes. Live monitors and calibration both run this. */
export class StepFilter {
  readonly discountFactors: DiscountFactors;
  readonly estimator: Estimator;
  private readonly measurer: Measurer;
  private readonly joint: JointFilter | undefined;
  private bonds: BondDay | undefined;
  private isPredicted = false;
  private closing: Measurements | undefined;
  private close: { state: State; measured: ReadonlyMap<string, number> } | undefined;

  /** A likelihood takes in every update, so give one only where each step is updated once. */
  constructor(
    private readonly model: Model,
    private readonly data: MarketData,
    likelihood?: Likelihood,
  ) {
    this.discountFactors = discountFactorsOf(model);
    this.estimator = new Estimator(model, likelihood);
    const { premiums } = data.market.terms;
    this.measurer = new Measurer(model, this.discountFactors, data.market.terms);
    this.joint =
      model.joint &&
      new JointFilter(model, model.joint, this.estimator, premiums, likelihood !== undefined);
  }

  /**
   * The committed state, predicted to this step and updated once with its quotes. The filter takes
   * the measurements as `adjust` gives them, and the result keeps them as they were quoted.
   */
  update(
    { step, asOf, quotes, earlier = [] }: StepQuotes,
    adjust?: (quoted: Measurements) => Measurements,
  ): Filtered {
    const bonds = this.moveTo(step, asOf);
    const discount = this.model.optionMeasure && discountCurveOf([...earlier, ...quotes]);
    const measurements = this.measurer.measure(quotes, bonds, discount);
    const { joint } = this;
    if (joint?.print) measurements.linear.push(joint.print);
    const taken = adjust?.(measurements) ?? measurements;
    const { state, pinned, restarted, fitted, memory, findings }: Update & Partial<JointUpdate> =
      joint?.update(taken, measurements, quotes, bonds) ?? this.estimator.update(taken);
    return {
      state,
      pinned,
      restarted,
      fitted,
      memory,
      findings,
      quotes,
      measurements,
      bonds,
      discount,
    };
  }

  /** Ends the step on the last update. */
  commit(last: Filtered): void {
    this.estimator.commit(last.bonds.on.day);
    this.joint?.remember(last.memory);
    this.isPredicted = false;
    this.closing = last.measurements;
    this.close = undefined;
  }

  /** The committed state, and the value of each measurement behind it. */
  get lastClose(): { state: State; measured: ReadonlyMap<string, number> } | undefined {
    if (!this.close && this.closing) {
      const all = [...this.closing.linear, ...this.closing.nonlinear];
      const measured = new Map(all.map(({ id, value }) => [id, value]));
      this.close = {
        state: this.joint?.memory.state ?? Array.from(this.estimator.committed.x),
        measured,
      };
    }
    return this.close;
  }

  save(): SavedFilter | undefined {
    const { committed, committedStep: step } = this.estimator;
    if (step === undefined) return undefined;
    const measured = [...(this.lastClose?.measured ?? [])];
    return {
      step,
      x: Array.from(committed.x),
      P: Array.from(committed.P),
      measured,
      ...(this.joint && { joint: this.joint.memory }),
    };
  }

  restore(saved: SavedFilter | undefined): void {
    this.estimator.committed.set(saved ?? this.model.stationary);
    this.estimator.committedStep = saved?.step;
    this.joint?.remember(saved?.joint);
    this.isPredicted = false;
    this.closing = undefined;
    this.close = saved && {
      state: saved.joint?.state ?? saved.x,
      measured: new Map(saved.measured),
    };
  }

  private moveTo(day: Day, asOf: Day): BondDay {
    const { model, data, bonds } = this;
    const { cpi } = data;
    const isCurrent =
      bonds?.on.day === day && bonds.on.asOf === asOf && bonds.cpiRevision === cpi.revision;
    if (isCurrent && this.isPredicted) return bonds;

    this.estimator.predict(day, (date) => cpi.officialReference(date, asOf));
    this.isPredicted = true;
    this.bonds = new BondDay(
      { model, discount: this.discountFactors, cpi, day, asOf },
      data,
      bonds,
    );
    this.joint?.predict(this.bonds.on);
    return this.bonds;
  }
}
