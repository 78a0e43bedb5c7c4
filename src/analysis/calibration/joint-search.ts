import { parseTenor } from '../../market/instrument.js';
import type { JointSet } from '../../models/joint/parameters.js';
import { INDEX, LONG_SLOPE } from '../../models/joint/state.js';
import type { Sample } from './sample.js';
import {
  errorUnknowns,
  namedUnknowns,
  type Range,
  type Search,
  searchOf,
  unknown,
  type Unknown,
} from './unknowns.js';

/** Fitted curves are smooth, and with smaller errors the likelihood would chase their wiggles. */
const LEAST_ERROR_BP = 4;
/** The short end of a curve is no surer than this in price. Bills, for one, go their own way in a crisis. */
const LEAST_PRICE_ERROR_BP: Record<string, number | undefined> = {
  nominalBp: 6,
  realBp: 45,
  swapBp: 20,
};
/** Left alone, the likelihood stops the trend reverting, and thirty-year floors come out far too dear. */
const LEAST_TREND_REVERSION = 0.05;
/**
 * In the real world a gap passes within months. Surveys and short swaps put its speed at 1.5 ± 0.5,
 * but yields of five years and more do not, and would take a dash for cash as lasting deflation.
 */
const LEAST_GAP_SPEED = 2;
const LEAST_REVERSION = 0.02;
const MOST_CORRELATION = 0.995;
/** Nominal yields no longer than this cannot tell the long slope from the level. */
const SHORT_CURVE_YEARS = 12;

// Twenty years of history say little about a mean or a speed, and five say almost nothing. So each
// leans on a round prior, which a long sample overrules.
const around = (mean: number, sd: number, lower?: number): Range => ({
  size: Math.max(Math.abs(mean), sd),
  lower,
  prior: { mean, sd },
});
const PRIORS = {
  kappaP: [
    ...[0.2, 0.2, 0.6, 0.4, 0.4].map((speed) => around(speed, speed / 2, LEAST_REVERSION)),
    around(LEAST_GAP_SPEED, 0.5, LEAST_GAP_SPEED),
  ],
  thetaP: [
    around(0.04, 0.02),
    ...[0, 0, 0].map((mean) => around(mean, 0.02)),
    // Forecasters' ten-year view of the CPI was 2.5% from 1999 on, and has hardly strayed.
    around(0.025, 0.001),
    around(0, 0.003),
  ],
  sigma: [0.015, 0.015, 0.025, 0.015, 0.007, 0.015].map((sd) => around(sd, sd / 2, sd / 100)),
};

/** The index's noise, liquidity and the priced tails are not here: see `withJointLevels`. */
export function jointSearch(start: JointSet, sample: Sample): Search {
  const { parameters, errors } = start;
  const isEstimated = hasLongCurve(sample) ? () => true : (factor: number) => factor !== LONG_SLOPE;
  const byFactor = (['kappaP', 'thetaP', 'sigma'] as const).flatMap((key) =>
    parameters[key]
      .slice(0, INDEX)
      .flatMap((value, i) =>
        value !== 0 && isEstimated(i)
          ? unknown<JointSet>(
              `${key}[${i}]`,
              value,
              PRIORS[key][i],
              (set, to) => (set.parameters[key][i] = to),
            )
          : [],
      ),
  );
  const correlationRange = { ...around(0, 0.5, -MOST_CORRELATION), upper: MOST_CORRELATION };
  const correlations = parameters.correlation.flatMap((row, i) =>
    row.flatMap((value, j) =>
      value !== 0 && isEstimated(i + 1) && isEstimated(j)
        ? unknown<JointSet>(
            `correlation[${i}][${j}]`,
            value,
            correlationRange,
            (set, to) => (set.parameters.correlation[i][j] = to),
          )
        : [],
    ),
  );
  const unknowns: Unknown<JointSet>[] = [
    ...namedUnknowns(parameters, {
      lambda: around(0.5, 0.2, LEAST_REVERSION),
      trendReversion: around(0.1, 0.05, LEAST_TREND_REVERSION),
      trendMean: around(0.025, 0.005),
      gapReversion: around(0.5, 0.2, 4 * LEAST_TREND_REVERSION),
      curveSeason: { ...around(1, 0.2, 0), upper: 2 },
    }),
    ...(isEstimated(LONG_SLOPE)
      ? namedUnknowns(parameters, { longLambda: around(0.1, 0.05, LEAST_REVERSION) })
      : []),
    ...byFactor,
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
    `the gap reverts at ${LEAST_GAP_SPEED} a year or faster in the real world`,
    `every error is at least ${LEAST_ERROR_BP} bp`,
    'weak normal priors on the dynamics are part of the log-likelihood',
  ]);
}

/** Single bonds are taken to include long ones. */
function hasLongCurve({ steps }: Sample): boolean {
  return steps.some(({ quotes }) =>
    quotes.some(({ instrument }) =>
      'years' in instrument
        ? instrument.kind.startsWith('nominal') && instrument.years > SHORT_CURVE_YEARS
        : true,
    ),
  );
}
