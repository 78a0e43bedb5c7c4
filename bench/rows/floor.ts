import { loadParameterSet } from '../../src/sources/parameter-files.js';
import { PAR } from '../../src/market/units.js';
import { afnsSvSchema } from '../../src/models/afns/parameters.js';
import { createModel } from '../../src/models/families.js';
import { lawOf } from '../../src/pricing/horizon.js';
import { filterSteps } from '../support/filters.js';
import { loadHistory, US } from '../support/history.js';
import { PAPER_NODES, paperFloor } from '../support/paper-floor.js';
import { agree, count, heading, table, verdict } from '../support/report.js';
import { cpuSeconds, fastest } from '../support/timing.js';

const YEARS = 5;
const STATES = 100;
const ROUNDS = 7;
/** Ours is too quick to time on one pass. */
const PASSES = 200;

const set = afnsSvSchema.parse(loadParameterSet('afns-sv/clr-2009'));
const model = createModel(set);
const { closes, source } = await loadHistory();
const filtered = filterSteps(model, US, closes);
const states = Array.from(
  { length: STATES },
  (_, i) => filtered[Math.floor((i * filtered.length) / STATES)].state,
);
heading(
  'Five-year floor',
  `${model.id}, at ${STATES} states spread evenly over ${source}. Both sides have their coefficients ready.`,
);

const law = lawOf(model, 'discounted', YEARS);
const paper = paperFloor(set.parameters, YEARS);
const [ours, theirs] = [0, 1].map(() => new Float64Array(STATES));
const [oursTime, theirTime] = await fastest(ROUNDS, [
  () =>
    cpuSeconds(() => {
      for (let pass = 0; pass < PASSES; pass++) {
        for (let i = 0; i < STATES; i++) ours[i] = PAR * law.put(states[i], 0);
      }
    }) /
    (PASSES * STATES),
  () => cpuSeconds(() => states.forEach((state, i) => (theirs[i] = PAR * paper(state)))) / STATES,
]);

agree('Floors per 100', ours, theirs, 1e-8);
table(
  ['Rule', 'CPU µs a floor', '× ours'],
  [
    ['ours', 1e6 * oursTime, 1],
    [`the paper's ${count(PAPER_NODES)} nodes`, 1e6 * theirTime, theirTime / oursTime],
  ],
);
verdict("speed over the paper's rule", theirTime / oursTime, 'at least', 1_000);
