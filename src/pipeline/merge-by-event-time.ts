import {
  defer,
  finalize,
  interval,
  merge,
  mergeMap,
  type Observable,
  of,
  type OperatorFunction,
  repeat,
  Subject,
  takeUntil,
  tap,
} from 'rxjs';
import type { Day } from '../market/dates.js';
import { aborted, stage } from './operators.js';

export interface Sequenced {
  readonly offset: number;
  /** Absent on a record with no ticks, which never waits. */
  readonly event?: {
    readonly time: number;
    readonly market: string;
    /** The market's earliest day that is still open once this record has been seen. */
    readonly openDay: Day;
  };
}

export interface Partition<Item extends Sequenced> {
  /** How many partitions there are to merge, this one included. */
  readonly peers: number;
  /** Aborted when it is no longer ours. What was read from it and not yet given is dropped. */
  readonly signal: AbortSignal;
  readonly from: number;
  /** The next items at or after an offset, once there are any. */
  read(from: number): Promise<readonly Item[]>;
  /** Whether it is known to hold items at or after an offset. */
  hasMore(from: number): boolean;
}

/** Longer than it takes to learn that a partition which seemed idle has been written to. */
const LINGER_MS = 2_500;
/** A partition that has more, but gives none for this long, is stuck in a transaction upstream. */
const STUCK_MS = 60_000;
const WAKE_MS = 250;

/**
 * Merges partitions by event time, each in its own order. It waits for a partition that has a
 * backlog, but not for an idle one. Only an item that would end a day lingers a little, in case
 * that day's closing quotes are just arriving in a partition that seemed idle.
 */
export function mergeByEventTime<Item extends Sequenced>(): OperatorFunction<
  Partition<Item>,
  Item
> {
  return (partitions) =>
    defer(() => {
      const queues = new Set<Queue<Item>>();
      const openDays = new Map<string, Day>();

      function fill(partition: Partition<Item>): Observable<unknown> {
        const queue = new Queue(partition);
        queues.add(queue);
        return defer(() => partition.read(queue.next)).pipe(
          tap((items) => queue.put(items)),
          repeat({ delay: () => (queue.head ? queue.emptied : of(undefined)) }),
          takeUntil(aborted(partition.signal)),
          finalize(() => queues.delete(queue)),
        );
      }

      /** The queue whose head may go now, if there is one. */
      function nextDue(now: number): Queue<Item> | undefined {
        let earliest: Queue<Item> | undefined;
        let isAnyIdle = false;
        for (const queue of queues) {
          if (queues.size < queue.partition.peers) return undefined;
          if (queue.head && queue.time < (earliest?.time ?? Infinity)) earliest = queue;
          else if (!queue.head && queue.isAwaited(now)) return undefined;
          else if (!queue.head) isAnyIdle = true;
        }
        const event = earliest?.head?.event;
        if (!earliest || !event || event.openDay <= (openDays.get(event.market) ?? -Infinity)) {
          return earliest;
        }
        if (isAnyIdle && now - earliest.filledAt < LINGER_MS) return undefined;
        openDays.set(event.market, event.openDay);
        return earliest;
      }

      function release(): Item[] {
        const now = Date.now();
        const items: Item[] = [];
        for (let queue = nextDue(now); queue; queue = nextDue(now)) items.push(queue.take());
        return items;
      }

      return merge(partitions.pipe(mergeMap(fill)), interval(WAKE_MS)).pipe(stage(release));
    });
}

/** The batch that was last read from a partition. The next is read when it has all gone. */
class Queue<Item extends Sequenced> {
  readonly emptied = new Subject<void>();
  next: number;
  filledAt = 0;
  private items: readonly Item[] = [];
  private taken = 0;
  private awaitedSince: number | undefined;

  constructor(readonly partition: Partition<Item>) {
    this.next = partition.from;
  }

  get head(): Item | undefined {
    return this.items.at(this.taken);
  }

  get time(): number {
    return this.head?.event?.time ?? -Infinity;
  }

  put(items: readonly Item[]): void {
    this.items = items;
    this.taken = 0;
    this.next = (items.at(-1)?.offset ?? this.next - 1) + 1;
    this.filledAt = Date.now();
    this.awaitedSince = undefined;
  }

  take(): Item {
    const item = this.items[this.taken++];
    if (this.taken === this.items.length) this.emptied.next();
    return item;
  }

  /** Whether the others must wait for this one, which is empty. */
  isAwaited(now: number): boolean {
    this.awaitedSince = this.partition.hasMore(this.next) ? (this.awaitedSince ?? now) : undefined;
    return now - (this.awaitedSince ?? -Infinity) < STUCK_MS;
  }
}
