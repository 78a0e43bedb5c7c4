import {
  concatMap,
  defer,
  finalize,
  from,
  ignoreElements,
  type Observable,
  repeat,
  timer,
} from 'rxjs';
import { messageOf } from '../../market/input-error.js';
import type { Output } from '../../monitor/output.js';
import { retryForEver, whileHeld } from '../../pipeline/operators.js';
import {
  type Claim,
  type Log,
  type LogRecord,
  startOffset,
  type Topic,
} from '../../transport/log.js';
import { chunksOf, type Sink, type SinkEvents, type SinkStatus } from './sink.js';

/** A sink, and which of one claim's records it is to be sent. */
export interface OpenSink {
  readonly sink: Sink;
  select(records: readonly LogRecord[]): Output[];
}

/** How a sink is fed from the log. */
export interface SinkPlan {
  /** Of its consumer group, and in logs and metrics. */
  readonly name: string;
  /** A running delivery is started again when these change. */
  readonly settings: unknown;
  readonly topics: readonly Topic[];
  /** Where it starts the first time. */
  readonly from: 'earliest' | 'latest';
  /** A pause on catching up, so that the next batch is worth a request. */
  readonly lingerMs: number;
  /** The most that a crash can make it deliver twice. A whole batch, if left out. */
  readonly recordsPerCommit?: number;
  open(claim: Claim, log: Log, events: SinkEvents): Promise<OpenSink>;
}

export interface Delivery {
  /** Subscribe to start it, and unsubscribe to stop. It never emits, and errs only for good. */
  readonly running: Observable<never>;
  status(): SinkStatus;
}

interface Progress {
  next: number;
  failing: boolean;
}

/** Feeds a sink from the log at its own offset, which moves only once the sink has accepted. */
export function deliver(plan: SinkPlan, log: Log, events: SinkEvents): Delivery {
  const { name, lingerMs, recordsPerCommit = Infinity } = plan;
  const claims = new Map<Claim, Progress>();
  let refused = 0;
  const warn = (message: string, error?: unknown): void =>
    events.warn({ sink: name, error: error && messageOf(error) }, message);

  function follow(claim: Claim, { sink, select }: OpenSink): Observable<unknown> {
    const progress = { next: startOffset(claim), failing: false };
    claims.set(claim, progress);
    if (log.durable && claim.dropped > 0) {
      warn(
        `${name}: ${claim.dropped} records aged out of ${claim.name} before they were delivered`,
      );
    }

    function send(records: readonly LogRecord[]): Observable<unknown> {
      const outputs = select(records);
      const refusedBefore = sink.refused;
      return defer(() => sink.send(outputs)).pipe(
        retryForEver((error, isFirst) => {
          progress.failing = true;
          if (isFirst) warn(`${name} is out; what it misses waits in the log`, error);
        }),
        concatMap(async () => {
          if (progress.failing) warn(`${name} is back`);
          refused += sink.refused - refusedBefore;
          const next = records[records.length - 1].offset + 1;
          await claim.commit(next);
          Object.assign(progress, { next, failing: false });
        }),
      );
    }

    return defer(() => claim.read(progress.next)).pipe(
      concatMap((records) => chunksOf(records, recordsPerCommit)),
      concatMap(send),
      repeat({ delay: () => (progress.next < claim.end || !lingerMs ? [0] : timer(lingerMs)) }),
      finalize(() => {
        claims.delete(claim);
        sink.close();
      }),
    );
  }

  async function open(claim: Claim): Promise<OpenSink> {
    const opened = await plan.open(claim, log, events);
    if (claim.signal.aborted) opened.sink.close();
    return opened;
  }

  return {
    running: log.consume(name, plan.topics).pipe(
      whileHeld((claim) => from(open(claim)).pipe(concatMap((sink) => follow(claim, sink)))),
      ignoreElements(),
    ),
    status() {
      const status = { depth: 0, dropped: refused, failing: false };
      for (const [{ end, dropped }, { next, failing }] of claims) {
        status.depth += Math.max(0, end - next);
        status.dropped += dropped;
        status.failing ||= failing;
      }
      return status;
    },
  };
}
