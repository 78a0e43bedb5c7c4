import type { Day } from '../market/dates.js';
import type { MarketDiscount } from '../market/discount-curve.js';
import { type Bond, netPositions, type Position } from '../market/reference-data.js';
import { BASIS_POINT } from '../market/units.js';
import type { Model } from '../models/model.js';
import type { State } from '../numerics/affine.js';
import type { BondFigures, BookFigures, PositionFigures } from './figures.js';
import { rounded } from './rounding.js';
import type { TipsFloor } from './tips-floor.js';

/** The floors in a book of TIPS, in currency units. */
export class BookPricer {
  /** By CUSIP, with a bond's lots added up. */
  private readonly faces = new Map<string, number>();

  constructor(
    private readonly model: Model,
    positions: readonly Position[],
    private readonly bonds: ReadonlyMap<string, Bond>,
  ) {
    for (const { cusip, face } of netPositions(positions)) this.faces.set(cusip, face);
  }

  /** `marks` are the figures of the same floors, which say whether each can be booked. */
  figures(
    state: State,
    day: Day,
    floors: ReadonlyMap<string, TipsFloor> | undefined,
    marks: readonly BondFigures[],
    market: MarketDiscount | undefined,
  ): BookFigures {
    const { model } = this;
    const positions: PositionFigures[] = [];
    const unpriced: string[] = [];
    const total = { floorValue: 0, perBpBreakeven: 0, vega: 0 };
    const perBpFactor = Array.from(model.stationary.x, () => 0);
    const basisPoint = BASIS_POINT / model.periodsPerYear;
    for (const [cusip, face] of this.faces) {
      if (!this.counts(cusip, day)) continue;
      const floor = floors?.get(cusip);
      const value = floor?.value(state, market) ?? NaN;
      const risk = floor?.risk(state, value);
      if (!risk || !Number.isFinite(value + risk.perBpBreakeven + risk.vega)) {
        unpriced.push(cusip);
        positions.push({ cusip, face });
        continue;
      }
      const floorValue = rounded(face * value);
      const perBpBreakeven = rounded(face * risk.perBpBreakeven);
      const vega = rounded(face * risk.vega);
      positions.push({ cusip, face, floorValue, perBpBreakeven, vega });
      total.floorValue += floorValue;
      total.perBpBreakeven += perBpBreakeven;
      total.vega += vega;
      risk.slopes.forEach((slope, i) => (perBpFactor[i] += face * slope * basisPoint));
    }

    // A total of nothing would pass for floors that are worthless.
    if (unpriced.length > 0 && unpriced.length === positions.length) {
      return { unpriced, bookable: false, positions };
    }
    const indicative = marks
      .filter(
        ({ cusip, indicative }) => indicative && this.faces.get(cusip) && !unpriced.includes(cusip),
      )
      .map(({ cusip }) => cusip);
    return {
      floorValue: total.floorValue,
      perBpBreakeven: total.perBpBreakeven,
      vega: total.vega,
      perBpFactor,
      factors: model.stateNames.slice(0, perBpFactor.length),
      unpriced,
      indicative: indicative.length > 0 ? indicative : undefined,
      bookable: unpriced.length + indicative.length === 0,
      positions,
    };
  }

  /** A TIPS counts from its dated date, so that today's book can be run over history. */
  private counts(cusip: string, day: Day): boolean {
    const bond = this.bonds.get(cusip);
    return bond?.kind !== 'tips' || bond.datedDate <= day;
  }
}
