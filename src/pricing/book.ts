import type { MarketDiscount } from '../market/discount-curve.js';
import type { Position } from '../market/reference-data.js';
import { BASIS_POINT } from '../market/units.js';
import type { Model } from '../models/model.js';
import { type AffineForm, bumped, evaluate, type State } from '../numerics/affine.js';
import { sum } from '../numerics/statistics.js';
import type { BookFigures } from './figures.js';
import { logDiscount, logForwardGrowth, rateBetween } from './horizon.js';
import { stateShiftFor } from './shocks.js';
import type { TipsFloor } from './tips-floor.js';

/** Of a basis point: small enough to give the slope, and large beside the error of a price. */
const BUMP = 0.01;

/** What the state's nearest thing to a basis point of breakeven does at one bond's maturity. */
interface Reach {
  readonly breakevenBp: number;
  readonly logDiscount: number;
}

/** The floors in a book of TIPS, in currency units. */
export class BookPricer {
  private readonly faces = new Map<string, number>();
  /** One basis point a year, in the units of the state. */
  private readonly basisPoint: number;
  private readonly breakevenShift: State;
  private readonly reaches = new WeakMap<TipsFloor, Reach>();

  constructor(
    private readonly model: Model,
    positions: readonly Position[],
  ) {
    for (const { cusip, face } of positions)
      this.faces.set(cusip, face + (this.faces.get(cusip) ?? 0));
    this.basisPoint = BASIS_POINT / model.periodsPerYear;
    // Breakeven rises through real yields, so that discounting stays as it is.
    this.breakevenShift = stateShiftFor(model, { nominal: 0, real: -BASIS_POINT });
  }

  figures(
    state: State,
    floors: ReadonlyMap<string, TipsFloor> | undefined,
    market: MarketDiscount | undefined,
  ): BookFigures {
    const bump = BUMP * this.basisPoint;
    const sides = state.map((value, i) => {
      const down = Math.min(bump, value - this.model.lowerBounds[i]);
      const widthBp = (bump + down) / this.basisPoint;
      return { above: bumped(state, i, bump), below: bumped(state, i, -down), widthBp };
    });

    const unpriced: string[] = [];
    const book = {
      floorValue: 0,
      perBpBreakeven: 0,
      perBpFactor: state.map(() => 0),
      factors: [...this.model.stateNames],
      unpriced,
    };
    for (const [cusip, face] of this.faces) {
      const floor = floors?.get(cusip);
      const value = floor?.value(state, market) ?? NaN;
      if (value === 0) continue;
      const slopes = sides.map(({ above, below, widthBp }) =>
        floor ? (floor.value(above, market) - floor.value(below, market)) / widthBp : NaN,
      );
      const perBpBreakeven = floor ? this.perBpBreakeven(floor, value, slopes) : NaN;
      if (!Number.isFinite(perBpBreakeven)) {
        unpriced.push(cusip);
        continue;
      }
      book.floorValue += face * value;
      book.perBpBreakeven += face * perBpBreakeven;
      slopes.forEach((slope, i) => (book.perBpFactor[i] += face * slope));
    }
    // A total of nothing would pass for floors that are worthless.
    return unpriced.length > 0 && unpriced.length === this.faces.size ? { unpriced } : book;
  }

  /**
   * Factors that revert to a mean cannot move a curve in parallel. So the change is scaled to a
   * whole basis point at the bond's own maturity, and any change in its discounting is taken out.
   */
  private perBpBreakeven(floor: TipsFloor, value: number, slopes: readonly number[]): number {
    const change = sum(slopes.map((slope, i) => slope * this.breakevenShift[i])) / this.basisPoint;
    let reach = this.reaches.get(floor);
    if (!reach) this.reaches.set(floor, (reach = this.reachAt(floor.years)));
    return (change - value * reach.logDiscount) / reach.breakevenBp;
  }

  private reachAt(years: number): Reach {
    const { model } = this;
    const moveOf = (form: AffineForm): number => evaluate(form.with(0, 0), this.breakevenShift);
    return {
      breakevenBp: moveOf(rateBetween(model, logForwardGrowth, 0, years)) / BASIS_POINT,
      logDiscount: model.hasNominalCurve ? moveOf(logDiscount(model, 'nominal', years)) : 0,
    };
  }
}
