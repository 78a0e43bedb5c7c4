import { setImmediate as endOfTurn } from 'node:timers/promises';
import type { Input } from '../market/events.js';
import type { WatchDefinition } from '../monitor/market-watch.js';
import type { Output } from '../monitor/output.js';
import type { Desk } from './desk.js';
import type { MarketPlan } from './market-plan.js';

/** Of the last inputs every reading is priced, so that the step left open has one to show. */
const TAIL = 16;
const SLICE_MS = 5;

/**
 * Runs a plan's history through a new desk, a few milliseconds' worth of outputs at a time.
 * With `lean`, all but the last readings lack the costly figures that the page does not chart.
 */
export async function* runHistory(
  desk: Desk,
  signal: AbortSignal,
  lean = false,
): AsyncGenerator<Output[]> {
  const { plan } = desk;
  if (lean) desk.redefine(leanDefinition(plan));
  desk.beginEpoch(`warm-up ${plan.history?.digest}`);
  let waiting: Input[] = [];
  for await (const batch of (await plan.history?.read()) ?? []) {
    if (lean && batch.some(mayQuoteBonds)) {
      desk.redefine(plan);
      lean = false;
    }
    desk.priceOnlyFinals(true);
    waiting = waiting.concat(batch);
    yield* inSlices(desk, waiting.splice(0, waiting.length - TAIL), signal);
  }
  desk.redefine(plan);
  yield* inSlices(desk, waiting, signal);
}

function leanDefinition(plan: MarketPlan): WatchDefinition {
  const monitors = plan.monitors.map(({ settings, model }) => ({
    settings: { ...settings, density: [], explain: false },
    model,
  }));
  return { ...plan, monitors, reference: { bonds: [], cpi: plan.reference.cpi } };
}

function mayQuoteBonds(input: Input): boolean {
  if (input.type === 'record') return true;
  return input.type === 'snapshot' && input.ticks.some(({ instrument }) => 'cusip' in instrument);
}

/** Between slices the probes, the page and signals get their turn. */
export async function* inSlices(
  desk: Desk,
  inputs: readonly Input[],
  signal: AbortSignal,
): AsyncGenerator<Output[]> {
  for (let next = 0; next < inputs.length;) {
    const outputs: Output[] = [];
    const end = performance.now() + SLICE_MS;
    do outputs.push(...desk.feed(inputs[next++]));
    while (next < inputs.length && performance.now() < end);
    yield outputs;
    await endOfTurn();
    signal.throwIfAborted();
  }
}
