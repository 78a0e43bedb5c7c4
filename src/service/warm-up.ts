import { setImmediate as endOfTurn } from 'node:timers/promises';
import type { Input } from '../market/events.js';
import type { AlertRule } from '../monitor/alerts/rules.js';
import { Engine, type SavedEngine } from '../monitor/engine.js';
import { HistoryDigest } from '../monitor/history-digest.js';
import type { Output } from '../monitor/output.js';
import { answerTo } from '../pipeline/pipeline.js';
import type { Context } from './context.js';
import type { MarketPlan } from './market-plan.js';

/** A market as its history leaves it. It is where a monitor with no checkpoint starts. */
export interface WarmStart {
  readonly plan: MarketPlan;
  readonly state: SavedEngine;
  /** Identifies the history. Later epochs are derived from it. */
  readonly origin: string;
  readonly digest: HistoryDigest;
}

const REJECTIONS_LOGGED = 5;
/** This many last inputs are priced in full, so that the step left open has a reading to show. */
const TAIL = 16;
const SLICE_MS = 5;

/** Runs a market's history. The outputs go to the page's history only, never to the sinks. */
export async function warmUp(
  plan: MarketPlan,
  { logger, view, signal }: Pick<Context, 'logger' | 'view' | 'signal'>,
): Promise<WarmStart> {
  const engine = new Engine(plan);
  const { market } = engine;
  if (plan.history) {
    const kind = plan.downloaded ? 'downloaded history' : 'history';
    logger.info({ market }, `${market}: warming up on ${kind}`);
  }
  let rejected = 0;
  const lean = !plan.rules.some(needsEveryFigure);
  const digest = new HistoryDigest(engine.data.bonds);
  for await (const outputs of runHistory(engine, plan, signal, lean, digest)) {
    for (const output of outputs) {
      view.remember(output);
      if (output.type === 'rejected' && rejected++ < REJECTIONS_LOGGED) {
        const { code, place, reason } = output.data;
        logger.warn({ market, code, place }, `${place}: ${reason}`);
      }
    }
  }
  engine.endWarmUp();
  view.describe(plan, engine);

  const times = [...engine.latest.values()].map(({ time }) => time).sort();
  const until = times.at(-1);
  if (until) {
    logger.info(
      { market, until, rejected },
      `${market}: history runs to ${until}${rejected > 0 ? `, with ${rejected} rejected` : ''}; live ticks up to then are skipped`,
    );
  } else if (plan.history) {
    logger.warn({ market }, `${market}: the history has no quote that its monitors can use`);
  }
  return { plan, state: engine.save(), origin: plan.history?.digest ?? 'no history', digest };
}

/**
 * Runs a plan's history through a new engine, a few milliseconds' worth of outputs at a time.
 * With `lean`, all but the last readings lack the costly figures that can be priced on demand.
 */
export async function* runHistory(
  engine: Engine,
  plan: MarketPlan,
  signal: AbortSignal,
  lean = false,
  digest?: HistoryDigest,
): AsyncGenerator<Output[]> {
  if (lean) engine.redefine({ ...plan, monitors: plan.monitors.map((one) => ({ ...one, lean })) });
  engine.beginEpoch(`warm-up ${plan.history?.digest}`);
  engine.select((final) => final);
  let waiting: Input[] = [];
  for await (const batch of (await plan.history?.read()) ?? []) {
    for (const event of batch) {
      if (event.type === 'snapshot' && event.market === engine.market) digest?.add(event);
    }
    waiting = waiting.concat(batch);
    yield* inSlices(engine, plan, waiting.splice(0, waiting.length - TAIL), signal);
  }
  engine.redefine(plan);
  engine.select(() => true);
  yield* inSlices(engine, plan, waiting, signal);
}

/** Between slices the probes, the page and signals get their turn. */
export async function* inSlices(
  engine: Engine,
  { markets }: MarketPlan,
  inputs: readonly Input[],
  signal: AbortSignal,
): AsyncGenerator<Output[]> {
  for (let next = 0; next < inputs.length;) {
    const outputs: Output[] = [];
    const end = performance.now() + SLICE_MS;
    do outputs.push(...answerTo(inputs[next++], markets, engine));
    while (next < inputs.length && performance.now() < end);
    yield outputs;
    await endOfTurn();
    signal.throwIfAborted();
  }
}

/** Whether a rule needs the costly figures. Health rules do: health includes the bonds' CPI. */
function needsEveryFigure(rule: AlertRule): boolean {
  if (!('figure' in rule)) return rule.kind === 'health';
  return !/^(horizons|forwards|parSpreadBp)/.test(rule.figure) || rule.figure.includes('density');
}
