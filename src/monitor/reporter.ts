import { formatDay } from '../market/dates.js';
import type { Model } from '../models/model.js';
import { memoised } from '../numerics/memo.js';
import { BondDay } from './bond-day.js';
import { Causes } from './causes.js';
import { type Coverage, curvesIn } from './coverage.js';
import { type CurveFit, fitOf } from './fit.js';
import { healthOf } from './health.js';
import { isBondQuote } from './listing.js';
import type { MarketData } from './market-data.js';
import { MoveExplainer, stepSoFar } from './move-explainer.js';
import type { UnconfirmedJump } from './quote-book.js';
import { type Finding, type Reading, withBookJudged } from './reading.js';
import type { MonitorSettings } from './settings.js';
import type { Filtered, StepFilter, StepQuotes } from './step-filter.js';
import { Valuer } from './valuer.js';

export interface MonitorDefinition {
  readonly settings: MonitorSettings;
  readonly model: Model;
  /**
   * For warm-up: skips floors, the book and densities, which can be priced later from the state.
   * It has no effect on a day with bond quotes, or where floors need the market's discount curve.
   */
  readonly lean?: boolean;
  /** Told the quotes that each step ends on. Calibration gathers its sample this way. */
  readonly onCommit?: (closing: StepQuotes) => void;
  /** Told what stands behind each final reading. The fit by tenor is gathered this way. */
  readonly onFinal?: (filtered: Filtered) => void;
}

/** Where a reading stands in its monitor's stream. */
export interface Stamp {
  readonly time: number;
  readonly final: boolean;
  readonly epoch: string;
  readonly sequence: number;
  readonly revision?: number;
  readonly thin?: boolean;
  readonly partial?: boolean;
  /** Faults that the monitor has found in the step's quotes and CPI. */
  readonly findings?: readonly Finding[];
  /** The fits that health is judged by, where the step lacks some of its usual quotes. */
  readonly judged?: (fits: readonly CurveFit[]) => CurveFit[];
}

/** Writes a monitor's readings: prices a filtered step and judges its health. */
export class Reporter {
  private readonly valuer: Valuer;
  private readonly lean: { valuer: Valuer; data: MarketData } | undefined;
  private readonly explainer: MoveExplainer;
  private readonly causes: Causes;
  private readonly formatStep = memoised(formatDay, 1);

  constructor(
    private readonly definition: MonitorDefinition,
    data: MarketData,
    private readonly filter: StepFilter,
    private readonly coverage: Coverage,
    private readonly simulated: boolean,
  ) {
    const { model, settings } = definition;
    this.valuer = new Valuer(model, settings, data);
    if (definition.lean && (model.hasNominalCurve || data.tips.length === 0)) {
      const bare = { ...data, tips: [], positions: undefined };
      this.lean = { valuer: new Valuer(model, { ...settings, density: [] }, bare), data: bare };
    }
    this.explainer = new MoveExplainer(model, settings.horizons);
    this.causes = new Causes(this.explainer);
  }

  report(whole: Filtered, held: readonly UnconfirmedJump[], stamp: Stamp): Reading {
    const { model, settings } = this.definition;
    const { coverage } = this;
    const { state, measurements, quotes } = whole;
    if (stamp.final) this.definition.onFinal?.(whole);
    const lean =
      this.lean && !quotes.some((one) => isBondQuote(one.instrument)) ? this.lean : undefined;
    const valuer = lean?.valuer ?? this.valuer;
    const filtered = lean ? { ...whole, bonds: new BondDay(whole.bonds.on, lean.data) } : whole;
    const fits = fitOf(measurements, state);
    const figures = valuer.figures(filtered);
    const present = curvesIn(measurements);
    const step = stepSoFar(state, measurements, this.filter);
    const reading = withBookJudged<Reading>({
      schema: 1,
      monitor: settings.name,
      market: settings.market,
      model: model.id,
      time: new Date(stamp.time).toISOString(),
      step: this.formatStep(filtered.bonds.on.day),
      final: stamp.final,
      epoch: stamp.epoch,
      sequence: stamp.sequence,
      revision: stamp.revision,
      thin: stamp.thin || undefined,
      simulated: this.simulated || undefined,
      partial: (!stamp.final && (stamp.partial || coverage.isPartial(present))) || undefined,
      state: [...state],
      ...figures,
      move: step && settings.explain ? this.explainer.headline(step, whole.bonds.on) : undefined,
      fit: fits.map(({ kind, quotes, rmseBp }) => ({ kind, quotes, rmseBp })),
      health: healthOf(model, {
        filtered,
        figures,
        fits: stamp.judged?.(fits) ?? fits,
        present,
        coverage,
        held,
        final: stamp.final,
        findings: stamp.findings,
      }),
    });
    if (step) this.causes.keep(reading, step, (at) => valuer.figures({ ...filtered, state: at }));
    return reading;
  }
}
