import { Estimate } from '../../filters/estimate.js';
import type { Day } from '../../market/dates.js';
import type { MarketTerms } from '../../market/market.js';
import { STEP_CALENDARS } from '../../market/steps.js';
import { FACTORS } from '../../models/joint/state.js';
import type { JointTerms, Model } from '../../models/model.js';
import type { State } from '../../numerics/affine.js';
import type { ValuationDay } from '../../pricing/valuation-day.js';
import type { BondDay } from '../bond-day.js';
import type { Estimator, Update } from '../estimator.js';
import type { Quote } from '../listing.js';
import type { Linear, Measurements } from '../measurements/measurement.js';
import { OptionMeasurer } from '../measurements/options.js';
import type { Finding } from '../reading.js';
import { jointFindings } from './findings.js';
import { basisOf, liveMarks, markEntries, mayReplace } from './held-marks.js';
import { followIndex, type IndexNews } from './index-factor.js';
import { freeLiquidity, HandOver, holdLiquidity } from './liquidity.js';
import type { JointMemory } from './memory.js';
import { type MarkedTenor, markTenor, SmilePricer } from './tail-marks.js';

export interface JointUpdate extends Update {
  /** The filter's own estimate, which `state` lags while swaps are taking over. */
  readonly fitted: State;
  /** What the next step starts from, if this one ends here. */
  readonly memory: JointMemory;
  readonly findings: () => Finding[];
}

/** Swaps count as quoted until they have been missing for more steps than this. */
const MOST_STEPS_WITHOUT_SWAPS = 5;
const NO_MEMORY: JointMemory = { state: [], marks: [] };

/**
 * The joint model's work before and after the filter's update. Before: it takes in the CPI, and
 * decides whether liquidity may move. After: it phases in swaps that have just begun, and fits the
 * priced tails to caps and floors.
 */
export class JointFilter {
  memory = NO_MEMORY;
  private readonly held = new Estimate(FACTORS);
  private readonly handOver: HandOver;
  private readonly smiles: SmilePricer;
  private readonly options: OptionMeasurer;
  private news: IndexNews = { print: undefined, entries: [0, 0] };
  /** The state's entries after the factors, as the step began. */
  private entries: State = [];

  /** With `factorsOnly`, as in a likelihood, nothing is worked out that only readings need. */
  constructor(
    model: Model,
    private readonly terms: JointTerms,
    private readonly estimator: Estimator,
    premiums: MarketTerms['premiums'],
    private readonly factorsOnly: boolean,
  ) {
    this.handOver = new HandOver(model);
    this.smiles = new SmilePricer(model);
    this.options = new OptionMeasurer(model, premiums);
  }

  /** Follows the estimator's own prediction for a step. */
  predict({ day, projection }: ValuationDay): void {
    const { held, memory } = this;
    holdLiquidity(held.set(this.estimator.prior));
    this.news = followIndex(held, projection, memory.print, this.terms.indexVariance);
    this.entries = [...this.news.entries, ...markEntries(liveMarks(memory.marks, day), day)];
  }

  /** A CPI print that came out since the last step. */
  get print(): Linear | undefined {
    return this.news.measurement;
  }

  /** The filter takes `measurements`. What became of the options is added to `quoted`. */
  update(
    measurements: Measurements,
    quoted: Measurements,
    quotes: readonly Quote[],
    bonds: BondDay,
  ): JointUpdate {
    const { estimator, memory: last, news, entries } = this;
    const { day } = bonds.on;
    const swaps = measurements.linear.filter(({ curve }) => curve === 'swap');
    const { stepsBetween } = STEP_CALENDARS.day;
    const swapsWereQuoted =
      last.swapsSeen !== undefined && stepsBetween(last.swapsSeen, day) <= MOST_STEPS_WITHOUT_SWAPS;
    const { committedStep } = estimator;
    const swapsBegin = swaps.length > 0 && !swapsWereQuoted && committedStep !== undefined;

    estimator.prior.set(this.held);
    const isHandingOver = swapsBegin || (swaps.length > 0 && last.withheld !== undefined);
    const without =
      isHandingOver && !this.factorsOnly ? this.withoutSwaps(measurements) : undefined;
    if (swaps.length > 0)
      freeLiquidity(estimator.prior, swaps, this.terms.liquidityVariance, swapsBegin);
    const update = estimator.update(measurements, entries);

    const owed = without
      ? without.map((value, i) => update.state[i] - value + (last.withheld?.[i] ?? 0))
      : last.withheld;
    const withheld = owed && this.handOver.after(owed, stepsBetween(committedStep ?? day, day));
    let state = withheld ? update.state.map((x, i) => x - (withheld[i] ?? 0)) : update.state;

    const marked = this.factorsOnly ? [] : this.mark(state, quotes, quoted, day);
    let marks = liveMarks(last.marks, day);
    if (marked.length > 0) {
      marks = [
        ...marks.filter(({ years }) => !marked.some((one) => one.years === years)),
        ...marked.map(({ years, variance, jumps }) => ({
          years,
          step: day,
          variance,
          jumps,
          basis: basisOf(years, quotes),
        })),
      ].sort((a, b) => a.years - b.years);
      state = [...state.slice(0, FACTORS), ...news.entries, ...markEntries(marks, day)];
    }

    const swapsSeen = swaps.length > 0 ? day : last.swapsSeen;
    const memory = { state: state as number[], print: news.print, swapsSeen, withheld, marks };
    const swapsAreQuoted = swaps.length > 0 || swapsWereQuoted;
    const findings = (): Finding[] =>
      jointFindings({ bonds, quotes, memory, swapsAreQuoted, marked });
    return {
      pinned: update.pinned,
      restarted: update.restarted,
      state,
      fitted: update.state,
      memory,
      findings,
    };
  }

  /** Starts the next step from this. */
  remember(memory = NO_MEMORY): void {
    this.memory = memory;
  }

  private withoutSwaps(measurements: Measurements): State {
    const linear = measurements.linear.filter(({ curve }) => curve !== 'swap');
    return this.estimator.update({ ...measurements, linear }, this.entries).state.slice(0, FACTORS);
  }

  /** The model's own curves discount the premiums, and stand in for any swap that is not quoted. */
  private mark(
    state: State,
    quotes: readonly Quote[],
    into: Measurements,
    day: Day,
  ): MarkedTenor[] {
    const { smiles } = this;
    this.options.measure(
      quotes,
      (years) => smiles.discount(state, years),
      into,
      (years) => smiles.forward(state, years),
    );
    const marks = liveMarks(this.memory.marks, day);
    return (into.optionSmiles ?? []).flatMap((smile) => {
      const last = marks.find(({ years }) => years === smile.years);
      return mayReplace(last, basisOf(smile.years, quotes), day)
        ? markTenor(smiles, state, smile, last)
        : [];
    });
  }
}
