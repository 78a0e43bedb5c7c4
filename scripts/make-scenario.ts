// Makes the simulator's scenario from a file of daily zero-coupon yields:
//   npx tsx scripts/make-scenario.ts zero_yields.csv.gz
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { concatAll, from, lastValueFrom, toArray } from 'rxjs';
import { readFiles } from '../src/sources/files/read-files.js';
import { loadModel } from '../src/sources/parameter-files.js';
import { SCENARIO_FILE, type ScenarioFile } from '../src/sources/simulator/scenario.js';
import { formatDay } from '../src/market/dates.js';
import { BUILT_IN_MARKETS, createMarkets, Market } from '../src/market/market.js';
import { Engine } from '../src/monitor/engine.js';
import { monitorSettingsSchema } from '../src/monitor/settings.js';
import { pipeline } from '../src/pipeline/pipeline.js';

const MODEL = 'afns-cv/clr-2010';
const KNOTS = 48;
/** Roughly how far each factor moves a yield: curvature counts for little. */
const WEIGHTS = [1, 0.7, 0.25, 1];

const markets = createMarkets();
const engine = new Engine({
  market: new Market('us', BUILT_IN_MARKETS.us),
  monitors: [
    {
      settings: monitorSettingsSchema.parse({ name: 'scenario', market: 'us', model: MODEL }),
      model: loadModel(MODEL),
    },
  ],
  reference: { bonds: [], cpi: [] },
});
engine.select((final, step) => final && /^20(0[789]|10)/.test(formatDay(step)));
const { inputs } = await readFiles(process.argv.slice(2));
const outputs = await lastValueFrom(
  from(inputs).pipe(concatAll(), pipeline(markets, engine), toArray()),
);
const path = outputs
  .flatMap((output) => (output.type === 'reading' ? [output.data] : []))
  .map(({ step, state }) => ({ date: step, time: Date.parse(step), state }));

// Each new knot is the day that straight lines between the knots so far miss by most.
const chosen = [0, path.length - 1];
while (chosen.length < KNOTS) {
  const misses = path.map(({ time, state }, index) => {
    const next = Math.max(
      1,
      chosen.findIndex((knot) => knot >= index),
    );
    const [before, after] = [path[chosen[next - 1]], path[chosen[next]]];
    const weight = (time - before.time) / (after.time - before.time);
    const line = before.state.map((value, i) => value + weight * (after.state[i] - value));
    return Math.hypot(...state.map((value, i) => WEIGHTS[i] * (value - line[i])));
  });
  chosen.push(misses.indexOf(Math.max(...misses)));
  chosen.sort((a, b) => a - b);
}

const scenario: ScenarioFile = {
  version: 1,
  description: `The factors that ${MODEL} finds for 2007-2010. Made by scripts/make-scenario.ts.`,
  model: MODEL,
  start: '2008-06-16',
  pace: [
    { from: '2008-06-16', seconds: 0.25 },
    { from: '2008-11-03', seconds: 1 },
    { from: '2011-01-01', seconds: 300 },
  ],
  knots: chosen.map((index) => ({
    date: path[index].date,
    state: path[index].state.map((value) => Number(value.toFixed(4))),
  })),
};
const style = await resolveConfig(SCENARIO_FILE);
mkdirSync(dirname(SCENARIO_FILE), { recursive: true });
writeFileSync(SCENARIO_FILE, await format(JSON.stringify(scenario), { ...style, parser: 'json' }));
