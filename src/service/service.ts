import {
  concatMap,
  defer,
  EMPTY,
  finalize,
  firstValueFrom,
  from,
  lastValueFrom,
  map,
  merge,
  type Observable,
  Subject,
  takeUntil,
  tap,
  timer,
} from 'rxjs';
import { encodeEvent } from '../market/decode.js';
import type { Action } from '../monitor/alerts/actions.js';
import { aborted, whileHeld } from '../pipeline/operators.js';
import { sinkPlans, type Sinks, type SinkSettings } from '../sinks/sinks.js';
import { simulatedMarket } from '../sources/simulator/simulated-market.js';
import type { TickClaim } from '../transport/log.js';
import { readJournal } from './recovery/alert-journal.js';
import { backfill, storeActions } from './direct-to-influx.js';
import { runClock } from './clock.js';
import type { Context } from './context.js';
import { HeldMarkets } from './held-markets.js';
import type { LiveMarket } from './live-market.js';
import type { MarketPlan } from './market-plan.js';
import { pollDownloads } from './poll-downloads.js';
import type { ServiceStatus } from './probes.js';
import { relayFeeds } from './relay.js';
import type { Resumed } from './recovery/resume.js';
import { prepareOffsets } from './recovery/sink-offsets.js';
import { type Holding, stream } from './stream.js';
import { TickReader } from './tick-reader.js';
import { warmUp, type WarmStart } from './warm-up.js';

/** Under the ten seconds that Docker allows. */
const DRAIN_MS = 9_000;

/** Joins the sources, the stream and the sinks to one log. */
export class Service {
  private readonly starts = new Map<string, WarmStart>();
  private readonly holdings = new Set<Holding>();
  private readonly resumed = new Subject<Resumed>();
  private readonly actions = new Subject<Action[]>();
  private phase: 'warming' | 'joining' | 'running' = 'warming';
  /** Settles once the markets and the relay have saved their places. */
  private working?: Promise<unknown>;

  constructor(
    private readonly plans: readonly MarketPlan[],
    private readonly sinks: Sinks,
    private readonly context: Context,
  ) {}

  /** The markets that this process holds and has finished resuming. */
  get markets(): LiveMarket[] {
    return [...this.holdings].flatMap(({ markets }) => (markets.isResuming ? [] : markets.live));
  }

  get isRunning(): boolean {
    return this.phase === 'running' && !this.context.signal.aborted;
  }

  /** Works until the context's signal aborts, and rejects if any part dies. Then call `stop`. */
  async run(sinkSettings: SinkSettings): Promise<void> {
    const { context, plans } = this;
    const { config, log, logger, signal } = context;
    for (const plan of plans) this.starts.set(plan.market.name, await warmUp(plan, context));
    this.phase = 'joining';
    await log.open();
    await this.updateSinks(sinkSettings);
    const relay = await relayFeeds([...this.starts.keys()], context);
    signal.throwIfAborted();
    if (config.kafka) {
      const { ticks, readings } = config.kafka.topics;
      const sources = [ticks, ...config.feeds.map(({ topic }) => topic)].join(', ');
      logger.info(`connected to Kafka: reading ${sources}, and writing to ${readings}`);
    }

    const held = (): LiveMarket[] => this.markets;
    const background = merge(
      this.resumed.pipe(concatMap((resumed) => backfill(resumed, context))),
      storeActions(
        merge(this.actions, this.resumed.pipe(map((one) => this.pastActions(one)))),
        context,
      ),
      runClock(() => this.keepingUp(), context),
      pollDownloads(held, context),
      !log.durable && plans.some(({ simulated }) => simulated) ? this.simulate() : EMPTY,
    );
    const ticks = log.consumeTicks().pipe(whileHeld((claim) => this.hold(claim), signal));
    const untilDone = (work: Observable<unknown>): Promise<unknown> =>
      lastValueFrom(work, { defaultValue: undefined });
    const backgroundDone = untilDone(background.pipe(takeUntil(aborted(signal))));
    const parts = [untilDone(relay), untilDone(ticks)];
    this.working = Promise.allSettled(parts).then(() => Promise.all(parts));
    this.working.catch(() => undefined);
    this.phase = 'running';
    await Promise.all([backgroundDone, ...parts]);
  }

  /** A new webhook gets every alert from now on, and none of the past. */
  async updateSinks(settings: SinkSettings): Promise<void> {
    await prepareOffsets(sinkPlans(settings), this.context.log);
    this.context.signal.throwIfAborted();
    this.sinks.update(settings);
  }

  status(): ServiceStatus {
    const { log, signal } = this.context;
    const { trouble: outage, writing } = log.status();
    const readers = [...this.holdings].map(({ reader }) => reader);
    const lag = readers.reduce((sum, reader) => sum + reader.lag, 0);
    const isResuming = [...this.holdings].some(({ markets }) => markets.isResuming);
    const cutOff = this.phase !== 'warming' && !isResuming && outage !== undefined;

    let trouble = cutOff ? outage : undefined;
    if (signal.aborted) trouble = 'Stopping.';
    else if (this.phase === 'warming') trouble = 'Warming up on history.';
    else if (isResuming) trouble = 'Rebuilding from the checkpoint and the ticks topic.';
    else if (this.phase === 'joining') trouble ??= 'Starting.';
    else if (readers.some(({ isCatchingUp }) => isCatchingUp)) {
      trouble ??= `Catching up: ${lag} records behind the feed.`;
    }
    const here = this.markets.map(({ engine }) => engine.market);
    const elsewhere = [...this.starts.keys()].filter((name) => !trouble && !here.includes(name));
    const sinks = { ...(writing && { kafka: { ...writing, dropped: 0 } }), ...this.sinks.status() };
    return { trouble, cutOff, lag, elsewhere, sinks };
  }

  /** Waits for the last checkpoints and for the sinks, but not for ever. */
  async stop(): Promise<void> {
    const { log } = this.context;
    const drain = async (): Promise<void> => {
      try {
        await this.working;
        await log.flush();
      } finally {
        await this.sinks.stop();
        await log.close();
      }
    };
    const late = timer(DRAIN_MS).pipe(
      concatMap(() => {
        throw new Error(
          'stopped without draining; the next start goes on from the last checkpoint',
        );
      }),
    );
    await firstValueFrom(merge(from(drain()), late));
  }

  private hold(claim: TickClaim): Observable<unknown> {
    const { context, starts } = this;
    const markets = new HeldMarkets(claim, starts, context, (one) => this.resumed.next(one));
    const holding = { claim, markets, reader: new TickReader(claim, markets, context) };
    this.holdings.add(holding);
    return stream(holding, context).pipe(
      tap(({ type, data }) => type === 'action' && this.actions.next([data])),
      finalize(() => this.holdings.delete(holding)),
    );
  }

  /**
   * Uses both sources: without Kafka a restart loses the journal, and the engine has only a few.
   */
  private pastActions({ market: { engine } }: Resumed): Action[] {
    const journal = readJournal(this.context.log, engine.market);
    return [
      ...journal.flatMap(({ type, data }) => (type === 'action' ? data : [])),
      ...engine.alerts.actions,
    ];
  }

  /** A process that is cut off or far behind cannot tell what is due by the clock. */
  private keepingUp(): LiveMarket[] {
    if (this.context.log.status().trouble) return [];
    return [...this.holdings]
      .filter(({ markets, reader }) => !markets.isResuming && !reader.isCatchingUp)
      .flatMap(({ markets }) => markets.live);
  }

  private simulate(): Observable<void> {
    const { config, log, signal } = this.context;
    const { seed = 1, speed = 1 } = config.simulator ?? {};
    const market = simulatedMarket({ seed, markets: [...this.starts.keys()] });
    return defer(async () => {
      for await (const events of market.paced({ speed, signal })) {
        for (const event of events)
          log.append('ticks', { key: event.market, value: encodeEvent(event) });
      }
    });
  }
}
