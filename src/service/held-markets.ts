import { Subject } from 'rxjs';
import { encodeEvent } from '../market/decode.js';
import type { Alert } from '../monitor/alerts/alert.js';
import type { Command } from '../monitor/commands.js';
import { alertOutput } from '../monitor/engine.js';
import type { Output } from '../monitor/output.js';
import { rejectionOf } from '../monitor/rejection.js';
import type { Price } from '../pipeline/conflate.js';
import { type LogRecord, startOffset, type TickClaim } from '../transport/log.js';
import type { Context } from './context.js';
import type { LiveMarket, MarketInput } from './live-market.js';
import { eventsOf, type LogEvent } from './records.js';
import { resume, type Resumed } from './recovery/resume.js';
import { retire, type RetiredMarket } from './recovery/retired-market.js';
import type { WarmStart } from './warm-up.js';

/** The markets that one claim on the ticks holds, and how far they have read. */
export class HeldMarkets {
  /** The offset of the record being handled or, between records, of the next one. */
  offset: number;
  isResuming = true;
  /** Emits after an operator's command. Other processes learn of it only from a checkpoint. */
  readonly commandApplied = new Subject<void>();
  private retired: RetiredMarket[] = [];
  private readonly markets = new Map<string, LiveMarket>();
  /** Everything before this offset has been published already. */
  private readonly publishedBefore: number;
  /** Watched markets whose first tick has yet to be seen. */
  private unplaced: WarmStart[];
  private toPublish: Output[] = [];
  private savedOffset: number;
  /** Whether the last checkpoint is out of date, though no record has come since. */
  private needsCheckpoint: boolean;

  constructor(
    private readonly claim: TickClaim,
    private readonly starts: ReadonlyMap<string, WarmStart>,
    private readonly context: Context,
    private readonly onResumed: (resumed: Resumed) => void,
  ) {
    this.offset = this.publishedBefore = startOffset(claim);
    this.unplaced = [...starts.values()].filter(({ plan }) => !claim.isPlaced(plan.market.name));
    // A durable log needs no checkpoint until something happens: starting again gives the same.
    this.needsCheckpoint = !context.log.durable;
    this.savedOffset = this.offset;
  }

  /**
   * Leaves out a market that had never ticked, if its first tick has since gone to another claim.
   */
  get live(): LiveMarket[] {
    return [...this.markets.values()].filter(({ engine }) => this.claim.holds(engine.market));
  }

  async resume(): Promise<void> {
    const { claim } = this;
    for (const [name, warm] of this.starts) if (claim.holds(name)) await this.resumeMarket(warm);
    const { log } = this.context;
    this.retired = log
      .markets()
      .filter((name) => !this.starts.has(name) && claim.holds(name))
      .flatMap((name) => retire(name, log.checkpoint(name)) ?? []);
    this.toPublish.push(...this.retired.flatMap(({ resolutions }) => resolutions.map(alertOutput)));
    const placed = this.live.filter(({ engine }) => claim.isPlaced(engine.market));
    // If no market is known to tick here, read it all again: the record of that may have been lost.
    const starts = placed.length > 0 ? placed.map(({ from }) => from) : [claim.first];
    this.offset = Math.min(this.publishedBefore, ...starts);
    this.isResuming = false;
  }

  /** The markets whose first tick is in this record. Call `place` for each before handling it. */
  marketsStartingIn(record: LogRecord): WarmStart[] {
    if (this.unplaced.length === 0) return this.unplaced;
    // Looking for the name saves decoding every record twice while some market stays silent.
    const mayName = (name: string): boolean =>
      [name, '\\'].some((text) => record.value?.includes(text));
    const isIn = ({ plan: { market } }: WarmStart): boolean =>
      mayName(market.name) &&
      eventsOf(record, this.claim, this.context).some(
        (event) =>
          event.market === market.name && event.type !== 'unreadable' && event.type !== 'command',
      );
    return this.unplaced.filter(isIn);
  }

  async place(warm: WarmStart): Promise<void> {
    const { name } = warm.plan.market;
    const held = this.markets.get(name);
    await this.claim.place(name);
    this.unplaced = this.unplaced.filter((other) => other !== warm);
    if (!this.claim.holds(name)) this.markets.delete(name);
    else if (!held || this.publishedBefore > this.claim.first) {
      this.isResuming = true;
      await this.resumeMarket(warm, held?.checkpoint(undefined, []));
      this.isResuming = false;
    }
  }

  readonly accept = (input: MarketInput | LogEvent | Price): Output[] => {
    if (input.type === 'price') {
      const asked = input.market ? [this.markets.get(input.market)] : [...this.markets.values()];
      return [
        ...this.toPublish.splice(0),
        ...asked.flatMap((market) => market?.priceDeferred() ?? []),
      ];
    }
    const isUnpublished = this.offset >= this.publishedBefore;
    if (input.type === 'unreadable') {
      return isUnpublished ? [{ type: 'rejected', data: rejectionOf(input) }] : [];
    }
    const market = this.markets.get(input.market);
    if (market && this.claim.holds(input.market)) {
      return input.type === 'command'
        ? this.applyCommand(market, input)
        : market.accept(input, this.offset);
    }

    const event = input.type === 'deferred' ? input.snapshot : input;
    if (!isUnpublished || event.type === 'command' || !this.starts.has(event.market)) return [];
    const reason = this.claim.misplaced(event.market);
    const refused = { code: 'wrong-partition', reason, text: encodeEvent(event) } as const;
    return [{ type: 'rejected', data: rejectionOf({ ...event, ...refused }) }];
  };

  /** Checkpoints every market. Gives the alerts that may now be published, or nothing if it failed. */
  readonly save = async (alerts: readonly Alert[]): Promise<Alert[] | undefined> => {
    const { claim, context, live, offset } = this;
    const unsent = alerts.filter(({ market }) => claim.holds(market));
    // A checkpoint must not get ahead of what resuming has yet to publish.
    if (this.isResuming || this.toPublish.length > 0) return unsent.length > 0 ? undefined : [];
    if (offset <= this.savedOffset && !this.needsCheckpoint && unsent.length === 0) return [];

    const writes = live.map((market) => {
      const isInLog = context.log.durable && claim.isPlaced(market.engine.market);
      return market.pendingWrite(isInLog ? Math.max(offset, market.from) : undefined, unsent);
    });
    // A retired market is saved with its unsent resolutions, and again once they are published.
    const all = [...writes, ...this.retired.map((market) => market.pendingWrite(unsent))];
    if (!(await claim.save(Math.max(offset, this.publishedBefore), all))) return undefined;
    if (unsent.length === 0) this.retired = [];
    this.savedOffset = offset;
    this.needsCheckpoint = unsent.length > 0;
    for (const { market, done } of writes) {
      done();
      context.metrics.checkpointTime.setToCurrentTime({ market });
    }
    return unsent;
  };

  private applyCommand(live: LiveMarket, command: Command): Output[] {
    const { engine } = live;
    const { market, setup } = engine;
    const outputs = live.accept(command, this.offset);
    if (engine.setup !== setup) this.context.view.describe(live.planInForce, engine);
    for (const note of engine.reloadNotes.splice(0))
      this.context.logger.warn({ market }, `${market}: ${note}`);
    if (command.command === 'act' || command.command === 'reload') this.commandApplied.next();
    return outputs;
  }

  private async resumeMarket(warm: WarmStart, checkpoint?: string): Promise<void> {
    const { name } = warm.plan.market;
    const stored = checkpoint ?? this.context.log.checkpoint(name);
    const resumed = await resume(warm, stored, this.claim, this.context);
    this.claim.signal.throwIfAborted();
    this.markets.set(name, resumed.market);
    this.toPublish = this.toPublish.concat(resumed.toPublish);
    this.onResumed(resumed);
  }
}
