import { type Curve, CURVES } from '../market/curve.js';
import type { Day } from '../market/dates.js';
import type { State } from '../numerics/affine.js';
import { AWAITED } from './coverage.js';
import type { CurveFit } from './fit.js';
import { type Measurement, type Measurements, predictionOf } from './measurements/measurement.js';
import type { SavedMisses } from './saved.js';

interface Miss {
  readonly curve: Curve;
  /** The quote less the model, after the update of the last step that had it. */
  miss: number;
  /** The same in basis points, and the error that the parameters allow. */
  missBp: number;
  promisedBp: number;
  step: Day;
  /** Whether the last full close had it, so that the next is expected to. */
  isUsual: boolean;
}

/** The whole miss is taken off while this share of a curve's usual quotes is missing, then less. */
const FADE_SHARE = 0.05;
/** Options and surveys come and go from day to day, so this share of them may be missing. */
const SELDOM_SLACK = 0.25;
/**
 * A netted final follows only the changes in quotes. After this many in a row, one is not netted.
 */
const MOST_NETTED_FINALS = 5;
const DAYS_REMEMBERED = 31;

/**
 * A model misses each instrument by a steady amount. In a full close those misses pull against each
 * other, but a few quotes alone drag the state to themselves, even at yesterday's prices. So until
 * a step has its usual quotes, each is measured net of its own last miss.
 */
export class LastMisses {
  private misses = new Map<string, Miss>();
  private nettedFinals = 0;

  /** The measurements as the filter should take them. With nothing to net, they are the same object. */
  net(quoted: Measurements, final: boolean): Measurements {
    if (final && this.nettedFinals >= MOST_NETTED_FINALS) return quoted;
    const weights = this.weights(quoted);
    if (!weights) return quoted;

    let isNetted = false;
    const netted = <One extends Measurement>(one: One): One => {
      if (one.curve === 'cpi') return one;
      const value = one.value - weights[one.curve] * (this.misses.get(one.id)?.miss ?? 0);
      const isProportional = 'proportional' in one && one.proportional;
      if (value === one.value || (isProportional && value <= 0)) return one;
      isNetted = true;
      const scale = isProportional ? value / one.value : 1;
      return { ...one, value, variance: one.variance * scale * scale };
    };
    const [linear, nonlinear] = [quoted.linear.map(netted), quoted.nonlinear.map(netted)];
    return isNetted ? { ...quoted, linear, nonlinear } : quoted;
  }

  /**
   * A step's fits as they would be if each usual quote that it lacks were missed as it last was.
   * Otherwise one tick in the instrument that the model always misses most would be a poor fit.
   */
  completed(fits: readonly CurveFit[], { linear, nonlinear }: Measurements): CurveFit[] {
    const present = new Set([...linear, ...nonlinear].map(({ id }) => id));
    return fits.map(({ kind, quotes, rmseBp, promisedBp }) => {
      let [count, missed, promised] = [quotes, quotes * rmseBp ** 2, quotes * promisedBp ** 2];
      for (const [id, last] of this.misses) {
        if (last.curve !== kind || !last.isUsual || present.has(id)) continue;
        count++;
        missed += last.missBp ** 2;
        promised += last.promisedBp ** 2;
      }
      const rootMean = (total: number): number => Math.sqrt(total / count);
      return { kind, quotes: count, rmseBp: rootMean(missed), promisedBp: rootMean(promised) };
    });
  }

  /** Whether there is a last miss for every one of the measurements. */
  knowsAll({ linear, nonlinear }: Measurements): boolean {
    const isKnown = ({ id, curve }: Measurement): boolean => curve === 'cpi' || this.misses.has(id);
    return linear.every(isKnown) && nonlinear.every(isKnown);
  }

  /** Learns the misses of a step's final state. A thin step leaves the usual quotes as they were. */
  commit(
    step: Day,
    quoted: Measurements,
    state: State,
    was: { thin: boolean; netted: boolean },
  ): void {
    const learn = (one: Measurement): void => {
      const miss = one.value - predictionOf(one, state);
      if (one.curve === 'cpi' || !Number.isFinite(miss)) return;
      const { id, curve, bpPerUnit, variance } = one;
      const [missBp, promisedBp] = [miss * bpPerUnit, Math.sqrt(variance) * bpPerUnit];
      const isUsual = this.misses.get(id)?.isUsual ?? false;
      this.misses.set(id, { curve, miss, missBp, promisedBp, step, isUsual });
    };
    quoted.linear.forEach(learn);
    quoted.nonlinear.forEach(learn);

    this.nettedFinals = was.netted ? this.nettedFinals + 1 : 0;
    if (was.thin && was.netted) return;
    this.misses.forEach((known, id) => {
      known.isUsual = known.step === step;
      if (step - known.step > DAYS_REMEMBERED) this.misses.delete(id);
    });
  }

  save(): SavedMisses {
    const misses: SavedMisses['misses'] = [];
    for (const [id, { curve, miss, missBp, promisedBp, step, isUsual }] of this.misses) {
      misses.push([id, curve, miss, missBp, promisedBp, step, isUsual]);
    }
    return { nettedFinals: this.nettedFinals, misses };
  }

  restore({ nettedFinals, misses }: SavedMisses = { nettedFinals: 0, misses: [] }): void {
    this.nettedFinals = nettedFinals;
    this.misses = new Map();
    for (const [id, curve, miss, missBp, promisedBp, step, isUsual] of misses) {
      this.misses.set(id, { curve, miss, missBp, promisedBp, step, isUsual });
    }
  }

  /** How much of its miss to take off each kind of quote, or undefined for a full close. */
  private weights({ linear, nonlinear }: Measurements): Record<Curve, number> | undefined {
    const usual = noneOfEach();
    const present = noneOfEach();
    for (const { curve, isUsual } of this.misses.values()) if (isUsual) usual[curve]++;
    const count = ({ id, curve }: Measurement): void => {
      if (curve !== 'cpi' && this.misses.get(id)?.isUsual) present[curve]++;
    };
    linear.forEach(count);
    nonlinear.forEach(count);
    if (CURVES.every((curve) => present[curve] === usual[curve])) return undefined;

    const fade = (curve: Curve, slack: number): number => {
      const missing = usual[curve] > 0 ? 1 - present[curve] / usual[curve] : 0;
      return Math.max(0, Math.min(1, (missing - slack) / FADE_SHARE));
    };
    // Rates share their factors, so a gap in one curve unbalances them all.
    const ofRates = Math.max(...AWAITED.map((curve) => fade(curve, 0)));
    const weights = noneOfEach();
    for (const curve of CURVES) weights[curve] = Math.max(ofRates, fade(curve, SELDOM_SLACK));
    return weights;
  }
}

function noneOfEach(): Record<Curve, number> {
  return { nominal: 0, real: 0, swap: 0, option: 0, survey: 0 };
}
