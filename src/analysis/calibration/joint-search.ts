import { parseTenor } from '../../market/instrument.js';
import type { JointSet } from '../../models/joint/parameters.js';
import { INDEX } from '../../models/joint/state.js';
import {
  errorUnknowns,
  namedUnknowns,
  positive,
  type Range,
  type Search,
  searchOf,
  unknown,
  type Unknown,
} from './unknowns.js';

/** Fitted curves are smooth, and with smaller errors the likelihood would chase their wiggles. */
const LEAST_ERROR_BP = 4;
/** The short end of a real curve, or of a swap curve, is no surer than this in price. */
const LEAST_PRICE_ERROR_BP: Record<string, number | undefined> = { realBp: 45, swapBp: 20 };
/** Left alone, the likelihood stops the trend reverting, and thirty-year floors come out far too dear. */
const LEAST_TREND_REVERSION = 0.05;
/** Slower than this, a factor has no mean that the sample could show. */
const LEAST_REVERSION = 0.02;
const MOST_CORRELATION = 0.995;

/** The index's noise, liquidity and the priced tails are not here: see `withJointLevels`. */
export function jointSearch(start: JointSet): Search {
  const { parameters, errors } = start;
  const listed = (key: 'kappaP' | 'thetaP' | 'sigma', range: Range): Unknown<JointSet>[] =>
    parameters[key]
      .slice(0, INDEX)
      .flatMap((value, i) =>
        value === 0
          ? []
          : unknown<JointSet>(
              `${key}[${i}]`,
              value,
              range,
              (set, to) => (set.parameters[key][i] = to),
            ),
      );
  const correlations = parameters.correlation.flatMap((row, i) =>
    row.flatMap((value, j) =>
      value === 0
        ? []
        : unknown<JointSet>(
            `correlation[${i}][${j}]`,
            value,
            { size: 0.5, lower: -MOST_CORRELATION, upper: MOST_CORRELATION },
            (set, to) => (set.parameters.correlation[i][j] = to),
          ),
    ),
  );
  const unknowns: Unknown<JointSet>[] = [
    ...namedUnknowns(parameters, {
      lambda: positive(0.5),
      longLambda: { size: 0.1, lower: LEAST_REVERSION },
      trendReversion: { size: 0.1, lower: LEAST_TREND_REVERSION },
      trendMean: { size: 0.03 },
      gapReversion: { size: 0.5, lower: 0.2, upper: 1.5 },
      curveSeason: { size: 1, lower: 0, upper: 2 },
    }),
    ...listed('kappaP', { size: 0.5, lower: LEAST_REVERSION }),
    ...listed('thetaP', { size: 0.03 }),
    ...listed('sigma', positive(0.01)),
    ...correlations,
    ...(['nominalBp', 'realBp', 'tipsBp', 'swapBp', 'surveyBp'] as const).flatMap((key) =>
      Object.entries(errors[key]).flatMap(([tenor, bp]) => {
        const inPrice = (LEAST_PRICE_ERROR_BP[key] ?? 0) / (parseTenor(tenor) ?? NaN);
        return errorUnknowns(key, { [tenor]: bp }, Math.max(LEAST_ERROR_BP, inPrice));
      }),
    ),
  ];
  return searchOf(start, unknowns, [
    'the correlations are positive definite',
    `the trend reverts at ${LEAST_TREND_REVERSION} a year or faster under the pricing measure`,
    `every error is at least ${LEAST_ERROR_BP} bp`,
  ]);
}
