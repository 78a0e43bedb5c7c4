import { setImmediate as endOfTurn } from 'node:timers/promises';
import type { Input } from '../market/events.js';
import type { Output } from '../monitor/output.js';
import type { DeskState } from './checkpoint.js';
import type { Context } from './context.js';
import { Desk } from './desk.js';
import type { MarketPlan } from './market-plan.js';

/** A market as its history leaves it. It is where a desk with no checkpoint starts. */
export interface WarmStart {
  readonly plan: MarketPlan;
  readonly state: DeskState;
  /** Stands for the history when a later epoch is made. */
  readonly origin: string;
}

/** Of the last inputs every reading is priced, so that the step left open has one to show. */
const TAIL = 16;
const SLICE_MS = 5;
const REJECTIONS_LOGGED = 5;

/** Runs a plan's history through a new desk, a few milliseconds' worth of outputs at a time. */
export async function* runHistory(desk: Desk, signal: AbortSignal): AsyncGenerator<Output[]> {
  desk.beginEpoch(`warm-up ${desk.plan.history?.digest}`);
  desk.priceOnlyFinals(true);
  let waiting: Input[] = [];
  for await (const batch of (await desk.plan.history?.read()) ?? []) {
    waiting = waiting.concat(batch);
    yield* inSlices(desk, waiting.splice(0, waiting.length - TAIL), signal);
  }
  desk.priceOnlyFinals(false);
  yield* inSlices(desk, waiting, signal);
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

/** Fills the page's history and pages nobody. */
export async function warmUp(
  plan: MarketPlan,
  { log, outlets, signal }: Pick<Context, 'log' | 'outlets' | 'signal'>,
): Promise<WarmStart> {
  const desk = new Desk(plan);
  const { name: market } = desk;
  if (plan.history) {
    log.info({ market }, `${market}: warming up on ${plan.downloaded ? 'downloaded ' : ''}history`);
  }
  let rejected = 0;
  for await (const outputs of runHistory(desk, signal)) {
    for (const output of outputs) {
      if (output.type !== 'rejected') outlets.remember(output);
      else if (rejected++ < REJECTIONS_LOGGED) {
        const { code, place, reason } = output.data;
        log.warn({ market, code, place }, `${place}: ${reason}`);
      }
    }
  }
  desk.endWarmUp();

  const times = [...desk.latest.values()].map(({ time }) => time).sort();
  const until = times.at(-1);
  if (until) {
    log.info(
      { market, until, rejected },
      `${market}: history runs to ${until}${rejected > 0 ? `, with ${rejected} rejected` : ''}; live ticks up to then are skipped`,
    );
  } else if (plan.history) {
    log.warn({ market }, `${market}: the history has no quote that its monitors can use`);
  }
  return { plan, state: desk.save(), origin: plan.history?.digest ?? 'no history' };
}
