import type { AlertRule } from '../monitor/alerts/rules.js';
import type { DeskState } from './checkpoint.js';
import type { Context } from './context.js';
import { Desk } from './desk.js';
import type { MarketPlan } from './market-plan.js';
import { runHistory } from './run-history.js';

/** A market as its history leaves it. It is where a desk with no checkpoint starts. */
export interface WarmStart {
  readonly plan: MarketPlan;
  readonly state: DeskState;
  /** Stands for the history when a later epoch is made. */
  readonly origin: string;
}

const REJECTIONS_LOGGED = 5;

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
  for await (const outputs of runHistory(desk, signal, !plan.rules.some(needsEveryFigure))) {
    for (const output of outputs) {
      outlets.remember(output);
      if (output.type === 'rejected' && rejected++ < REJECTIONS_LOGGED) {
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

/** Health covers bonds too, through their CPI. */
function needsEveryFigure(rule: AlertRule): boolean {
  if (!('figure' in rule)) return rule.kind === 'health';
  return !/^(horizons|forwards|parSpreadBp)/.test(rule.figure) || rule.figure.includes('density');
}
