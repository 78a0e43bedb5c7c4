import {
  concat,
  concatMap,
  connect,
  defer,
  EMPTY,
  exhaustMap,
  firstValueFrom,
  interval,
  merge,
  type Observable,
  shareReplay,
  takeUntil,
  tap,
} from 'rxjs';
import { messageOf } from '../market/input-error.js';
import { marketNamed } from '../market/market.js';
import {
  mergeByEventTime,
  type Partition,
  type Sequenced,
} from '../pipeline/merge-by-event-time.js';
import { aborted, retryForEver, whileHeld } from '../pipeline/operators.js';
import {
  type FeedRecord,
  type FrameReader,
  frameReader,
} from '../sources/feeds/registry/frames.js';
import { createRelay, type Relay, type Relayed } from '../sources/feeds/relay.js';
import type { FeedSettings } from '../sources/feeds/settings.js';
import { type Claim, type LogRecord, startOffset } from '../transport/log.js';
import type { Context } from './context.js';
import { appendOutput, sendCommand } from './records.js';

const GROUP = 'relay';
const BACKLOG_RECORDS = 1_000;
const COMMIT_MS = 1_000;

interface Message extends Sequenced {
  readonly relayed: Relayed;
  readonly partition: FeedPartition;
}

/**
 * Copies the user's own topics into the ticks topic, once subscribed. One process reads all their
 * partitions, so that it can merge them by event time. Throws if a feed's settings are wrong.
 */
export async function relayFeeds(
  markets: readonly string[],
  context: Context,
): Promise<Observable<unknown>> {
  const { config, log, signal } = context;
  if (config.feeds.length === 0) return EMPTY;
  const own = Object.values(config.kafka?.topics ?? {});
  const feeds = config.feeds.map((settings) => ({
    feed: settings.topic,
    settings,
    relay: createRelay(settings, config.markets, own),
    unframe: frameReader(settings),
  }));
  for (const feed of feeds) await log.prepare(GROUP, feed, feed.settings.from);

  async function open(claim: Claim): Promise<FeedPartition> {
    const { settings, relay, unframe } = feeds.find((feed) => feed === claim.source) ?? feeds[0];
    await reportLoss(claim, settings, markets, context);
    return new FeedPartition(claim, settings.topic, relay, unframe, context);
  }
  // Shared, since a listener for each partition would look to Node like a leak.
  const stopping = aborted(signal).pipe(shareReplay(1));
  const commitRegularly = ({ commit }: FeedPartition): Observable<void> =>
    concat(interval(COMMIT_MS).pipe(takeUntil(stopping), exhaustMap(commit)), defer(commit));

  return log.consumeTogether(GROUP, feeds).pipe(
    concatMap(open),
    connect((partitions) =>
      merge(
        partitions.pipe(
          mergeByEventTime<Message>(),
          tap((message) => message.partition.append(message)),
          takeUntil(stopping),
        ),
        partitions.pipe(whileHeld(commitRegularly, signal)),
      ),
    ),
  );
}

/** The markets that a feed has ticks for. */
export function marketsOf(feed: FeedSettings): string[] {
  if (!feed.symbols) return [feed.market];
  return Object.values(feed.symbols).map(({ market = feed.market }) => market);
}

/**
 * Notes where some feeds end now. The function that it returns says whether the relay, in any
 * process, has since copied all of that to the ticks topic.
 */
export async function markFeeds(
  feeds: readonly FeedSettings[],
  { log }: Pick<Context, 'log'>,
): Promise<() => Promise<boolean>> {
  const progress = async (): ReturnType<typeof log.progress> =>
    (await Promise.all(feeds.map(({ topic }) => log.progress(GROUP, { feed: topic })))).flat();
  const mark = await progress();
  return async () =>
    (await progress()).every(({ committed }, i) => committed >= (mark.at(i)?.end ?? 0));
}

/** If feed records aged out unread, logs the loss and starts a new epoch in the feed's markets. */
async function reportLoss(
  claim: Claim,
  feed: FeedSettings,
  markets: readonly string[],
  { log, logger, metrics }: Context,
): Promise<void> {
  if (claim.committed === undefined || claim.committed >= claim.first) return;
  const lost = `offsets ${claim.committed} to ${claim.first - 1} of ${claim.name}`;
  logger.error(
    { topic: feed.topic },
    `feed ${feed.topic}: ${lost} aged out before they were relayed, and are lost; going on in a new epoch`,
  );
  for (const market of markets.filter((name) => marketsOf(feed).includes(name))) {
    metrics.checkpointFaults.inc({ market, fault: 'aged-out' });
    await sendCommand(log, { type: 'command', command: 'gap', market, lost });
  }
  await claim.commit(claim.first);
}

/** One partition of a feed, and how much of it is on the ticks topic. */
class FeedPartition implements Partition<Message> {
  readonly peers: number;
  readonly signal: AbortSignal;
  readonly from: number;
  private appended: number;
  private committed: number;

  constructor(
    private readonly claim: Claim,
    private readonly topic: string,
    private readonly relay: Relay,
    private readonly unframe: FrameReader,
    private readonly context: Context,
  ) {
    this.peers = claim.peers;
    this.signal = claim.signal;
    this.from = this.appended = this.committed = startOffset(claim);
  }

  async read(from: number): Promise<Message[]> {
    await this.context.log.flush(BACKLOG_RECORDS);
    const records = await this.unframed(await this.claim.read(from));
    return records.map((record) => this.toMessage(record));
  }

  hasMore(from: number): boolean {
    return this.claim.pastMarkers(from) < this.claim.end;
  }

  append({ offset, relayed: { ticks, rejections, ignored } }: Message): void {
    const { log, metrics, view } = this.context;
    for (const tick of ticks) log.append('ticks', tick);
    for (const data of rejections) {
      view.publish({ type: 'rejected', data });
      appendOutput(log, { type: 'rejected', data });
    }
    if (ignored.length > 0) metrics.ignored.inc({ topic: this.topic }, ignored.length);
    this.appended = offset + 1;
  }

  readonly commit = async (): Promise<void> => {
    const offset = this.claim.pastMarkers(this.appended);
    if (offset === this.committed) return;
    await this.context.log.flush();
    if (await this.claim.commit(offset)) this.committed = offset;
  };

  /** While the schema registry is down the records wait, so that none is lost. */
  private unframed(records: readonly LogRecord[]): Promise<readonly FeedRecord[]> {
    const { topic, context } = this;
    const attempts = defer(() => this.unframe(records)).pipe(
      retryForEver((error) =>
        context.logger.error({ topic }, `feed ${topic} is waiting: ${messageOf(error)}`),
      ),
      takeUntil(aborted(this.signal)),
    );
    return firstValueFrom(attempts, { defaultValue: [] });
  }

  private toMessage(record: FeedRecord): Message {
    const relayed = this.relay(record, this.claim.name);
    const message = { offset: record.offset, relayed, partition: this };
    if (!relayed.newest) return message;
    const market = marketNamed(relayed.newest.market, this.context.config.markets);
    return {
      ...message,
      event: { ...relayed.newest, openDay: market.openDayAt(relayed.newest.time) },
    };
  }
}
