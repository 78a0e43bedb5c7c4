import { expect, test } from 'vitest';
import { Engine } from '../../src/monitor/engine.js';
import { runHistory } from '../../src/service/warm-up.js';
import { scratchFile } from '../support/cli.js';
import { MONITORS, planOf } from './plans.js';

function planFor(days: number) {
  const rows = Array.from({ length: days }, (_, week) => {
    const date = new Date(Date.UTC(1990, 0, 1 + 7 * week)).toISOString().slice(0, 10);
    return `${date},${3 - week / 30},${4 - week / 40},${1.5 + week / 30}\n`;
  });
  const header = 'date,nominal-zero:1y,nominal-zero:5y,real-zero:5y\n';
  const history = scratchFile('yields.csv', header + rows.join(''));
  const monitors = MONITORS.map((monitor) => ({ ...monitor, density: [1], explain: true }));
  return planOf({ markets: { us: { history } }, monitors });
}

async function run(plan, lean) {
  const engine = new Engine(plan);
  const outputs = [];
  for await (const slice of runHistory(engine, plan, new AbortController().signal, lean)) {
    outputs.push(...slice.map(({ data }) => data));
  }
  return { state: engine.save(), outputs };
}

test('a lean warm-up leaves out early densities, and ends in the very same state', async () => {
  const plan = await planFor(50);
  const [lean, full] = [await run(plan, true), await run(plan, false)];
  expect(full.outputs[0].horizons[0].density).toBeDefined();
  expect(lean.outputs[0].horizons[0].density).toBeUndefined();
  expect(lean.state.monitors).toEqual(full.state.monitors);
  expect(lean.state.readings).toEqual(full.state.readings);
  const identities = ({ alerts }) => alerts.map(({ id, state, sequence }) => [id, state, sequence]);
  expect(identities(lean.state)).toEqual(identities(full.state));
  expect(lean.state.readings).toMatchObject([{ final: false }, { final: false }]);
});

test('the same history gives the same epoch, and another gives another', async () => {
  const epochs = [];
  for (const days of [3, 3, 4])
    epochs.push((await run(await planFor(days), true)).outputs[0].epoch);
  expect(epochs[1]).toBe(epochs[0]);
  expect(epochs[2]).not.toBe(epochs[0]);
});
