import { loadParameterSet } from '../../src/sources/parameter-files.js';
import { Estimate } from '../../src/filters/estimate.js';
import { type InflationOption, parseInstrument } from '../../src/market/instrument.js';
import { BUILT_IN_MARKETS, Market } from '../../src/market/market.js';
import { createModel } from '../../src/models/families.js';
import { fisherGarchSchema } from '../../src/models/fisher-garch/parameters.js';
import { Estimator } from '../../src/monitor/estimator.js';
import { filterSteps } from '../support/filters.js';
import { OPTION_YEARS, paperWeeks, STRIKES_PCT } from '../support/paper-weeks.js';
import { startPython } from '../support/python.js';
import { agree, figure, heading, table, verdict } from '../support/report.js';
import { rowsOf } from '../support/state-space.js';
import { cpuSeconds, fastest } from '../support/timing.js';

const WEEKS = 200;
const ROUNDS = 12;
/** We place the sigma points after the linear quotes are in, and filterpy before. */
const DEVIATIONS_APART = 0.05;

const set = fisherGarchSchema.parse(loadParameterSet('fisher-garch/begin-us-2015'));
const model = createModel(set);
const market = new Market('us', { ...BUILT_IN_MARKETS.us, premiums: 'forward' });
const [first, ...weeks] = filterSteps(
  model,
  market,
  paperWeeks(model, set.parameters, WEEKS + 1),
).map(({ bonds, measurements }) => ({ day: bonds.on.day, measurements }));
const options = weeks.reduce((sum, { measurements }) => sum + measurements.nonlinear.length, 0);
heading(
  'Unscented step',
  `${model.id}: predict, then update on ${first.measurements.linear.length} nominal yields and swaps and, on average, ` +
    `${figure(options / WEEKS)} option volatilities, for ${WEEKS} SIMULATED weeks.\n` +
    'Each sigma point prices every option by a Fourier sum and inverts it to a Black volatility.',
);

// Both start from the first week's estimate.
const noIndex = (): undefined => undefined;
const estimator = new Estimator(model);
estimator.predict(first.day, noIndex);
estimator.update(first.measurements);
const start = new Estimate(3).set(estimator.posterior);

const [states, deviations] = [0, 1].map(() => new Float64Array(3 * WEEKS));
function ours(): void {
  estimator.posterior.set(start);
  estimator.commit(first.day);
  weeks.forEach(({ day, measurements }, t) => {
    estimator.predict(day, noIndex);
    states.set(estimator.update(measurements).state, 3 * t);
    estimator.commit(day);
    for (let i = 0; i < 3; i++) deviations[3 * t + i] = estimator.posterior.deviation(i);
  });
}

function placeInGrid(id: string): number {
  const { years, strikePct } = parseInstrument(id) as InflationOption;
  return STRIKES_PCT.length * OPTION_YEARS.indexOf(years) + STRIKES_PCT.indexOf(strikePct);
}
const filterpy = await startPython('filterpy_filter.py', {
  parameters: set.parameters,
  rates: first.measurements.linear.map(({ id }) => parseInstrument(id)),
  tenors: OPTION_YEARS,
  strikes: STRIKES_PCT,
  x: Array.from(start.x),
  P: rowsOf(start),
  weeks: weeks.map(({ measurements: { linear, nonlinear } }) => ({
    values: [...linear, ...nonlinear].map(({ value }) => value),
    variances: [...linear, ...nonlinear].map(({ variance }) => variance),
    quoted: nonlinear.map(({ id }) => placeInGrid(id)),
  })),
});

let theirs: number[] = [];
const [oursTime, theirTime] = await fastest(ROUNDS, [
  () => cpuSeconds(ours) / WEEKS,
  async () => {
    const run = await filterpy.run(filterpy.settings[0]);
    theirs = run.states;
    return run.seconds / WEEKS;
  },
]);
filterpy.close();

console.log(filterpy.about);
const inDeviations = (value: number, i: number): number => value / deviations[i];
agree(
  'States, in their own standard deviations',
  states.map(inDeviations),
  theirs.map(inDeviations),
  DEVIATIONS_APART,
);
table(
  ['Filter', 'CPU µs a step', '× ours'],
  [
    ['ours', 1e6 * oursTime, 1],
    ['filterpy, with vectorised numpy', 1e6 * theirTime, theirTime / oursTime],
  ],
);
verdict('speed over filterpy', theirTime / oursTime, 'at least', 30);
