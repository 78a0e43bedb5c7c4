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
import { resume, type Resumed } from './resume.js';
import { retire, type RetiredMarket } from './retired-market.js';
import type { WarmStart } from './warm-up.js';

/** The markets that one claim on the ticks holds, and how far they have read. */
export class HeldMarkets {
  /** The offset of the record in hand, or else of the next. */
  offset: number;
  isResuming = true;
  /** After an operator's command, which is worth a checkpoint at once: other processes look there. */
  readonly obeyed = new Subject<void>();
  private retired: RetiredMarket[] = [];
  private readonly markets = new Map<string, LiveMarket>();
  /** Everything before this offset has been published already. */
  private readonly published: number;
  /** Watched markets whose first tick has yet to be seen. */
  private unplaced: WarmStart[];
  private news: Output[] = [];
  private savedOffset: number;
  /** Whether the last checkpoint is out of date, though no record has come since. */
  private isStale: boolean;

  constructor(
    private readonly claim: TickClaim,
    private readonly starts: ReadonlyMap<string, WarmStart>,
    private readonly context: Context,
    private readonly onResumed: (resumed: Resumed) => void,
  ) {
    this.offset = this.published = startOffset(claim);
    this.unplaced = [...starts.values()].filter(({ plan }) => !claim.isPlaced(plan.market.name));
    // A durable log needs no checkpoint until something happens: starting again gives the same.
    this.isStale = !context.log.durable;
    this.savedOffset = this.offset;
  }

  /** One that never ticked may since have done so elsewhere. */
  get live(): LiveMarket[] {
    return [...this.markets.values()].filter(({ engine }) => this.claim.holds(engine.market));
  }

  async resume(): Promise<void> {
    const { claim } = this;
    for (const [name, warm] of this.starts) if (claim.holds(name)) await this.take(warm);
    const { log } = this.context;
    this.retired = log
      .markets()
      .filter((name) => !this.starts.has(name) && claim.holds(name))
      .flatMap((name) => retire(name, log.checkpoint(name)) ?? []);
    this.news.push(...this.retired.flatMap(({ resolutions }) => resolutions.map(alertOutput)));
    const placed = this.live.filter(({ engine }) => claim.isPlaced(engine.market));
    // With none placed here, all is read again: our record of where they are may have been lost.
    const starts = placed.length > 0 ? placed.map(({ from }) => from) : [claim.first];
    this.offset = Math.min(this.published, ...starts);
    this.isResuming = false;
  }

  /** The markets that have their first tick in a record. `place` must be told before it is handled. */
  newcomersIn(record: LogRecord): WarmStart[] {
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
    else if (!held || this.published > this.claim.first) {
      this.isResuming = true;
      await this.take(warm, held?.checkpoint(undefined, []));
      this.isResuming = false;
    }
  }

  readonly accept = (input: MarketInput | LogEvent | Price): Output[] => {
    if (input.type === 'price') {
      const asked = input.market ? [this.markets.get(input.market)] : [...this.markets.values()];
      return [...this.news.splice(0), ...asked.flatMap((market) => market?.priceDeferred() ?? [])];
    }
    const isNews = this.offset >= this.published;
    if (input.type === 'unreadable') {
      return isNews ? [{ type: 'rejected', data: rejectionOf(input) }] : [];
    }
    const market = this.markets.get(input.market);
    if (market && this.claim.holds(input.market)) {
      return input.type === 'command'
        ? this.obey(market, input)
        : market.accept(input, this.offset);
    }

    const event = input.type === 'deferred' ? input.snapshot : input;
    if (!isNews || event.type === 'command' || !this.starts.has(event.market)) return [];
    const reason = this.claim.misplaced(event.market);
    const refused = { code: 'wrong-partition', reason, text: encodeEvent(event) } as const;
    return [{ type: 'rejected', data: rejectionOf({ ...event, ...refused }) }];
  };

  /** Checkpoints every market. Gives the alerts that may now be published, or nothing if it failed. */
  readonly save = async (alerts: readonly Alert[]): Promise<Alert[] | undefined> => {
    const { claim, context, live, offset } = this;
    const unsent = alerts.filter(({ market }) => claim.holds(market));
    // A checkpoint must not get ahead of what resuming has yet to publish.
    if (this.isResuming || this.news.length > 0) return unsent.length > 0 ? undefined : [];
    if (offset <= this.savedOffset && !this.isStale && unsent.length === 0) return [];

    const savings = live.map((market) => {
      const isInLog = context.log.durable && claim.isPlaced(market.engine.market);
      return market.saving(isInLog ? Math.max(offset, market.from) : undefined, unsent);
    });
    // A retired market is saved with its resolutions, and once more when they are out.
    const all = [...savings, ...this.retired.map((market) => market.saving(unsent))];
    if (!(await claim.save(Math.max(offset, this.published), all))) return undefined;
    if (unsent.length === 0) this.retired = [];
    this.savedOffset = offset;
    this.isStale = unsent.length > 0;
    for (const { market, done } of savings) {
      done();
      context.metrics.checkpointTime.setToCurrentTime({ market });
    }
    return unsent;
  };

  private obey(live: LiveMarket, command: Command): Output[] {
    const { engine } = live;
    const { market, setup } = engine;
    const outputs = live.accept(command, this.offset);
    if (engine.setup !== setup) this.context.view.describe(live.planInForce, engine);
    for (const note of engine.reloadNotes.splice(0))
      this.context.logger.warn({ market }, `${market}: ${note}`);
    if (command.command === 'act' || command.command === 'reload') this.obeyed.next();
    return outputs;
  }

  private async take(warm: WarmStart, checkpoint?: string): Promise<void> {
    const { name } = warm.plan.market;
    const stored = checkpoint ?? this.context.log.checkpoint(name);
    const resumed = await resume(warm, stored, this.claim, this.context);
    this.claim.signal.throwIfAborted();
    this.markets.set(name, resumed.market);
    this.news = this.news.concat(resumed.news);
    this.onResumed(resumed);
  }
}
