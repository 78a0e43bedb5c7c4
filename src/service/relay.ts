import {
  concat,
  concatMap,
  defer,
  EMPTY,
  exhaustMap,
  interval,
  merge,
  type Observable,
  repeat,
  takeUntil,
} from 'rxjs';
import { aborted, whileHeld } from '../pipeline/operators.js';
import { createRelay, type Relay } from '../sources/feeds/relay.js';
import type { FeedSettings } from '../sources/feeds/settings.js';
import type { Claim, LogRecord } from '../transport/log.js';
import type { Context } from './context.js';
import { appendOutput, sendCommand } from './records.js';

const GROUP = 'relay';
const BACKLOG_RECORDS = 1_000;
const COMMIT_MS = 1_000;

/** Gives the copying of the user's own topics into the ticks topic. Throws if a feed is wrong. */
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
  }));
  for (const feed of feeds) await log.prepare(GROUP, feed, feed.settings.from);
  return log.consume(GROUP, feeds).pipe(
    whileHeld((claim) => {
      const { settings, relay } = feeds.find((feed) => feed === claim.source) ?? feeds[0];
      const lost = defer(() => reportLoss(claim, settings, markets, context));
      return concat(lost, copy(claim, settings, relay, context));
    }, signal),
  );
}

/** The figures no longer follow from every tick, so the feed's markets go on in a new epoch. */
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
  const fed = Object.values(feed.symbols).map(({ market = feed.market }) => market);
  for (const market of markets.filter((name) => fed.includes(name))) {
    metrics.checkpointFaults.inc({ market, fault: 'aged-out' });
    await sendCommand(log, { type: 'command', command: 'gap', market, lost });
  }
  await claim.commit(claim.first);
}

function copy(
  claim: Claim,
  { topic }: FeedSettings,
  relay: Relay,
  { log, metrics, view, signal }: Context,
): Observable<unknown> {
  let next = Math.max(claim.first, claim.committed ?? 0);
  let committed = next;

  function append(records: readonly LogRecord[]): Promise<void> {
    for (const record of records) {
      const { ticks, rejections, ignored } = relay(record, claim.name);
      for (const tick of ticks) log.append('ticks', tick);
      for (const data of rejections) {
        view.publish({ type: 'rejected', data });
        appendOutput(log, { type: 'rejected', data });
      }
      if (ignored.length > 0) metrics.ignored.inc({ topic }, ignored.length);
      next = record.offset + 1;
    }
    return log.flush(BACKLOG_RECORDS);
  }

  async function commit(): Promise<void> {
    const offset = next;
    if (offset === committed) return;
    await log.flush();
    if (await claim.commit(offset)) committed = offset;
  }

  const stopping = aborted(signal);
  return merge(
    defer(() => claim.read(next)).pipe(concatMap(append), repeat(), takeUntil(stopping)),
    concat(interval(COMMIT_MS).pipe(takeUntil(stopping), exhaustMap(commit)), defer(commit)),
  );
}
