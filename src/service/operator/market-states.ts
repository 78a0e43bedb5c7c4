import { setTimeout as sleep } from 'node:timers/promises';
import type { Action } from '../../monitor/alerts/actions.js';
import type { AlertBoard } from '../../monitor/alerts/board.js';
import { type Checkpoint, readCheckpoint } from '../../monitor/checkpoint.js';
import type { Engine } from '../../monitor/engine.js';
import type { Setup } from '../../monitor/setup.js';
import { readJournal } from '../recovery/alert-journal.js';
import type { Context } from '../context.js';
import type { LiveMarket } from '../live-market.js';

/** How long a request waits for the log, or for its command to take effect. */
const WAIT_MS = 3_000;
const CHECK_MS = 25;

/** The part of a market's state that operators' commands read and change. */
interface MarketState {
  readonly board: AlertBoard | undefined;
  readonly setup: Setup | undefined;
  /** The newest few. */
  readonly actions: readonly Action[];
}

/** Knows every market: from its engine if this process holds it, or else from its checkpoint. */
export class MarketStates {
  private readonly seen = new Map<string, { text: string; checkpoint: Checkpoint | undefined }>();
  /** Kept until the log is next read: in an outage, `seen` is from before the market was taken. */
  private readonly lastHeld = new Map<string, Engine>();
  private reading?: Promise<void>;

  constructor(
    readonly names: readonly string[],
    private readonly held: () => LiveMarket[],
    private readonly context: Context,
  ) {}

  of(market: string): MarketState {
    const engine = this.held().find((live) => live.engine.market === market)?.engine;
    if (engine) {
      return { board: engine.alerts.board(), setup: engine.setup, actions: engine.alerts.actions };
    }
    const { state, setup } = this.seen.get(market)?.checkpoint ?? {};
    const board = this.lastHeld.get(market)?.alerts.board() ?? state?.board;
    return { board, setup, actions: state?.actions ?? [] };
  }

  /** Reads other processes' checkpoints. In an outage it gives up, and the last ones read stay. */
  async refresh(): Promise<void> {
    for (const { engine } of this.held()) this.lastHeld.set(engine.market, engine);
    if (this.elsewhere().length === 0) return;
    this.reading ??= this.read().finally(() => (this.reading = undefined));
    await Promise.race([this.reading, sleep(WAIT_MS, undefined, { ref: false })]);
  }

  /** Waits a little for commands to take effect, so that the next request sees them. */
  async until(isDone: () => boolean): Promise<void> {
    for (const end = Date.now() + WAIT_MS; !isDone() && Date.now() < end;) {
      await sleep(CHECK_MS);
      await this.refresh();
    }
  }

  private elsewhere(): string[] {
    const held = this.held().map(({ engine }) => engine.market);
    return this.names.filter((name) => !held.includes(name));
  }

  private async read(): Promise<void> {
    const { log, view } = this.context;
    await log.refresh();
    for (const market of this.elsewhere()) {
      this.lastHeld.delete(market);
      const [text, last] = [log.checkpoint(market), this.seen.get(market)];
      if (text === undefined || text === last?.text) continue;
      const checkpoint = readCheckpoint(text, market);
      this.seen.set(market, { text, checkpoint });
      if (checkpoint?.journalled === last?.checkpoint?.journalled) continue;
      view.recall(readJournal(log, market, last?.checkpoint?.journalled));
    }
  }
}
