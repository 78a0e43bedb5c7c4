import npmPackage, { type State } from 'kalman-filter';
import { loadModel } from '../../src/sources/parameter-files.js';
import { Estimate } from '../../src/filters/estimate.js';
import { KalmanFilter } from '../../src/filters/kalman.js';
import { Likelihood } from '../../src/filters/likelihood.js';
import { filterSteps } from '../support/filters.js';
import { loadHistory, US, YIELDS } from '../support/history.js';
import { type PeerRun, startPython } from '../support/python.js';
import { agree, count, heading, table, verdict } from '../support/report.js';
import { passageOver, rowsOf } from '../support/state-space.js';
import { cpuSeconds, fastest } from '../support/timing.js';

const ROUNDS = 15;
/** The npm package is slow enough for the first days to time it. */
const NPM_DAYS = 1_000;

const model = loadModel('afns-cv/clr-2010');
const { stationary } = model;
const { size } = stationary;
const { closes, source } = await loadHistory();
const days = closes.map(({ day }) => day);
const measured = filterSteps(model, US, closes).map(({ measurements }) => measurements.linear);
heading(
  'Kalman step',
  `${model.id}: predict, then update on ${YIELDS} yields, for ${count(days.length)} days of ${source}.`,
);

const states = new Float64Array(size * days.length);
let logLikelihood = NaN;
const noIndex = (): undefined => undefined;
function ours(): void {
  const estimate = new Estimate(size).set(stationary);
  const filter = new KalmanFilter(size);
  const likelihood = new Likelihood();
  for (let t = 0; t < days.length; t++) {
    if (t > 0) model.predict(estimate, { from: days[t - 1], to: days[t], index: noIndex });
    filter.update(estimate, measured[t], likelihood);
    for (let i = 0; i < size; i++) states[size * t + i] = estimate.x[i];
  }
  logLikelihood = likelihood.logarithm;
}

const gaps = days.slice(1).map((day, t) => day - days[t]);
const passages = Object.fromEntries(
  [...new Set(gaps)].map((gap) => [gap, passageOver(model, gap)]),
);
const forms = measured[0].map(({ form }) => form);
const variances = measured[0].map(({ variance }) => variance);
const observations = measured.map((step) => step.map(({ value }) => value));
const [x, P] = [Array.from(stationary.x), rowsOf(stationary)];
const job = { forms, variances, observations, gaps, passages, x, P };
const statsmodels = await startPython('statsmodels_filter.py', job);

// It predicts before its first update too, which leaves the stationary law as it is.
const column = (values: number[]): number[][] => values.map((value) => [value]);
const into = [gaps[0], ...gaps].map((gap) => ({ ...passages[gap], c: column(passages[gap].c) }));
const npmFilter = new npmPackage.KalmanFilter({
  dynamic: {
    dimension: size,
    init: { mean: column(x), covariance: P, index: -1 },
    transition: ({ index }) => into[index].F,
    constant: ({ index }) => into[index].c,
    covariance: ({ index }) => into[index].Q,
  },
  observation: {
    dimension: YIELDS,
    stateProjection: forms.map((form) => form.slice(1)),
    covariance: variances.map((variance, i) => variances.map((_, j) => (i === j ? variance : 0))),
  },
});
const centred = observations.slice(0, NPM_DAYS).map((z) => z.map((v, i) => v - forms[i][0]));
let npmStates: State[] = [];
function npm(): void {
  let state: State | undefined;
  npmStates = centred.map(
    (observation) => (state = npmFilter.filter({ previousCorrected: state, observation })),
  );
}

const runs = new Map<string, PeerRun>();
const [oursTime, monitorTime, npmTime, ...modeTimes] = await fastest(ROUNDS, [
  () => cpuSeconds(ours) / days.length,
  () => cpuSeconds(() => filterSteps(model, US, closes)) / days.length,
  () => cpuSeconds(npm) / centred.length,
  ...statsmodels.settings.map((mode) => async () => {
    const run = await statsmodels.run(mode);
    runs.set(mode, run);
    return run.seconds / days.length;
  }),
]);
statsmodels.close();

console.log(statsmodels.about);
for (const [mode, run] of runs) {
  agree(`States, statsmodels ${mode}`, states, run.states, 1e-10);
  agree('  its log-likelihood over ours', [1], [(run.logLikelihood ?? NaN) / logLikelihood], 1e-8);
}
const npmMeans = npmStates.flatMap(({ mean }) => mean.flat());
agree('States, kalman-filter', states.subarray(0, npmMeans.length), npmMeans, 1e-10);

const timings: [string, number][] = [
  ['ours', oursTime],
  ["ours, with the monitor's work on raw quotes", monitorTime],
  ...statsmodels.settings.map((mode, i): [string, number] => [
    `statsmodels, ${mode}`,
    modeTimes[i],
  ]),
  ['npm kalman-filter', npmTime],
];
table(
  ['Filter', 'CPU µs a step', '× ours'],
  timings.map(([name, time]) => [name, 1e6 * time, time / oursTime]),
);
const univariateTime = modeTimes[statsmodels.settings.indexOf('univariate')];
verdict('speed over statsmodels, univariate', univariateTime / oursTime, 'at least', 3);
verdict('speed over statsmodels at its fastest', Math.min(...modeTimes) / oursTime, 'at least', 3);
verdict('speed over npm kalman-filter', npmTime / oursTime, 'at least', 100);
