import { setTimeout as sleep } from 'node:timers/promises';
import { concatMap, exhaustMap, interval, merge, type Observable } from 'rxjs';
import { Refusal } from '../../http/replies.js';
import type { AuditRecord, Controls } from '../../http/commands.js';
import { InputError, messageOf } from '../../market/input-error.js';
import type { Action } from '../../monitor/alerts/actions.js';
import type { AlertBoard } from '../../monitor/alerts/board.js';
import { fingerprintOf } from '../../numerics/fingerprint.js';
import type { Context } from '../context.js';
import { MarketStates } from './market-states.js';
import { sendCommand } from '../records.js';
import { Reloader, type ReloadParts } from './reload.js';
import type { Service } from '../service.js';

const FOLLOW_MS = 1_000;
const COMMAND_MS = 20_000;

/** Carries out operators' commands by putting them on the log, so any process can take them. */
export class Operator implements Controls {
  private readonly states: MarketStates;
  private readonly reloader: Reloader;

  constructor(
    private readonly parts: ReloadParts,
    private readonly service: Pick<Service, 'markets' | 'isRunning' | 'status'>,
    private readonly context: Context,
  ) {
    const names = parts.plans.map(({ market }) => market.name);
    this.states = new MarketStates(names, () => service.markets, context);
    this.reloader = new Reloader(parts, this.states, context);
  }

  /** Keeps up with other processes, and reloads at each hang-up signal. */
  follow(hangUps: Observable<unknown>): Observable<unknown> {
    return merge(
      interval(FOLLOW_MS).pipe(exhaustMap(() => this.followOthers())),
      hangUps.pipe(concatMap(() => this.reloadOnSignal())),
    );
  }

  boards(): AlertBoard[] {
    return this.states.names.flatMap((market) => this.states.of(market).board ?? []);
  }

  async act(choose: (boards: AlertBoard[]) => Action[]): Promise<Action[]> {
    const { states, context, parts } = this;
    return this.command(async () => {
      await states.refresh();
      const simulated = parts.plans.some((plan) => plan.simulated) || undefined;
      const actions = choose(this.boards()).map((action) => ({ ...action, simulated }));
      for (const action of actions) {
        const { market } = action;
        await sendCommand(context.log, { type: 'command', command: 'act', market, action });
      }
      const isTaken = (action: Action): boolean =>
        states.of(action.market).actions.map(fingerprintOf).includes(fingerprintOf(action));
      await states.until(() => actions.every(isTaken));
      return actions;
    });
  }

  reload(): Promise<string[]> {
    return this.command(() => this.reloader.reload());
  }

  audit({ outcome, ...fields }: AuditRecord): void {
    const { route, from, status } = fields;
    const level = status < 400 ? 'info' : 'warn';
    this.context.logger[level](fields, `${route} from ${from}: ${status} ${outcome}`);
  }

  private async command<Result>(work: () => Promise<Result>): Promise<Result> {
    const { trouble = 'Starting.', cutOff } = this.service.status();
    if (!this.service.isRunning || cutOff) throw new Refusal(503, `Try again later. ${trouble}`);
    const answered = new AbortController();
    const late = sleep(COMMAND_MS, undefined, { signal: answered.signal }).then(() => {
      throw new Refusal(503, 'The log has not answered. The command may yet take effect.');
    });
    return Promise.race([work(), late]).finally(() => answered.abort());
  }

  /** A signal cannot be told to try later, so this waits for the start, and logs the outcome. */
  private async reloadOnSignal(): Promise<void> {
    const { logger, signal } = this.context;
    while (!this.service.isRunning && !signal.aborted) await sleep(FOLLOW_MS / 10);
    if (signal.aborted) return;
    try {
      const changed = await this.reloader.reload();
      logger.info({ changed }, `reloaded on SIGHUP: ${changed.join(', ') || 'nothing changed'}`);
    } catch (error) {
      logger.error({ error: messageOf(error) }, 'not reloaded on SIGHUP; nothing has changed');
    }
  }

  private async followOthers(): Promise<void> {
    const { logger, signal } = this.context;
    if (!this.service.isRunning) return;
    try {
      await this.states.refresh();
      if (await this.reloader.follow()) logger.info('reloaded the webhooks, after another process');
    } catch (error) {
      if (signal.aborted) return;
      const what =
        error instanceof InputError ? 'keeping the old webhooks' : 'cannot follow the others';
      logger.error({ error: messageOf(error) }, what);
    }
  }
}
