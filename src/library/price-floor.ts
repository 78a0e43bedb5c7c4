import { z } from 'zod';
import { loadModel } from '../sources/parameter-files.js';
import { checkState, wholeState } from '../analysis/what-if/given-state.js';
import { validated } from '../market/input-error.js';
import { PAR } from '../market/units.js';
import { evaluate } from '../numerics/affine.js';
import { lawOf, logDiscount } from '../pricing/horizon.js';
import { asFigure } from '../pricing/rounding.js';

export interface FloorTerms {
  /** The id of a parameter set, or the path of a parameter file. */
  readonly model: string;
  /** In the model's own units, as in a reading. */
  readonly state: readonly number[];
  readonly years: number;
  /** How far the index has already risen: 1, the default, for a new bond. */
  readonly indexRatio?: number;
}

/** Values are per 100 of original principal. A figure that the model cannot give is left out. */
export interface FloorPrice {
  readonly floorValue?: number;
  readonly floorForward?: number;
  /** The real-world probability that the floor pays. */
  readonly floorProbability?: number;
}

const termsSchema = z.strictObject({
  model: z.string(),
  state: z.array(z.number()),
  years: z.number().min(0.001).max(50),
  indexRatio: z.number().min(0.1).max(10, 'give it as a ratio, such as 1.035').default(1),
});

/** The floor in a TIPS at a given state. Throws on bad terms. */
export function priceFloor(terms: FloorTerms): FloorPrice {
  const {
    model: id,
    state: given,
    years,
    indexRatio,
  } = validated(termsSchema, terms, 'priceFloor');
  const model = loadModel(id);
  for (const doubt of checkState(model, given, 'priceFloor: state')) process.emitWarning(doubt);
  const state = wholeState(model, given);
  const strike = -Math.log(indexRatio);
  const value = PAR * lawOf(model, 'discounted', years).put(state, strike);
  const discount = Math.exp(evaluate(logDiscount(model, 'nominal', years), state));
  return {
    floorValue: model.hasNominalCurve ? asFigure(value) : undefined,
    floorForward: asFigure(value / discount),
    floorProbability: asFigure(lawOf(model, 'real-world', years).cdf(state, strike)),
  };
}
