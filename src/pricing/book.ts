import type { MarketDiscount } from '../market/discount-curve.js';
import type { Position } from '../market/reference-data.js';
import { BASIS_POINT } from '../market/units.js';
import type { Model } from '../models/model.js';
import { bumped, type State } from '../numerics/affine.js';
import { sum } from '../numerics/statistics.js';
import type { BookFigures } from './figures.js';
import { stateShiftFor } from './shocks.js';
import type { TipsFloor } from './tips-floor.js';

/** Of a basis point: small enough to give the slope, and large beside the error of a price. */
const BUMP = 0.05;

/** The floors in a book of TIPS, in currency units. */
export class BookPricer {
  private readonly faces = new Map<string, number>();
  /** One basis point a year, in the units of the state. */
  private readonly basisPoint: number;
  private readonly breakevenShift: readonly number[];

  constructor(model: Model, positions: readonly Position[]) {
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
  ): BookFigures | undefined {
    const held: { floor: TipsFloor; face: number }[] = [];
    const unpriced: string[] = [];
    let floorValue = 0;
    for (const [cusip, face] of this.faces) {
      const floor = floors?.get(cusip);
      const value = floor?.value(state, market) ?? NaN;
      if (!floor || !Number.isFinite(value)) unpriced.push(cusip);
      else if (value > 0) {
        held.push({ floor, face });
        floorValue += face * value;
      }
    }

    const totalAt = (moved: State): number =>
      sum(held.map(({ floor, face }) => face * floor.value(moved, market)));
    const bump = BUMP * this.basisPoint;
    const perBpFactor = state.map(
      (_, i) => (totalAt(bumped(state, i, bump)) - totalAt(bumped(state, i, -bump))) / (2 * BUMP),
    );
    const perBpBreakeven =
      sum(perBpFactor.map((change, i) => change * this.breakevenShift[i])) / this.basisPoint;
    if (!Number.isFinite(perBpBreakeven)) return undefined;
    return { floorValue, perBpBreakeven, perBpFactor, unpriced };
  }
}
