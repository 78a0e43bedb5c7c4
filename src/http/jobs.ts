import { setTimeout as sleep } from 'node:timers/promises';
import { Refusal } from './replies.js';

export const MOST_JOBS = 8;
const SLICE_MS = 5;

/**
 * Long work for requests, on the thread that also prices ticks. Jobs take turns a slice at a time,
 * and each slice is followed by a rest as long as itself.
 */
export class Jobs {
  private readonly stopping = new AbortController();
  private rested: Promise<unknown> = Promise.resolve();
  private running = 0;

  async map<Item, Result>(items: readonly Item[], work: (item: Item) => Result): Promise<Result[]> {
    if (this.running >= MOST_JOBS) {
      throw new Refusal(
        503,
        `${MOST_JOBS} grids or histories are being worked out. Try again soon.`,
      );
    }
    this.running++;
    try {
      const results: Result[] = [];
      while (results.length < items.length) {
        await this.inTurn((end) => {
          do results.push(work(items[results.length]));
          while (results.length < items.length && performance.now() < end);
        });
      }
      return results;
    } finally {
      this.running--;
    }
  }

  /** Ends the jobs under way, which would otherwise keep a stopping process alive. */
  stop(): void {
    this.stopping.abort();
  }

  private inTurn(slice: (end: number) => void): Promise<void> {
    let start = NaN;
    const done = this.rested.then(() => {
      start = performance.now();
      this.stopping.signal.throwIfAborted();
      slice(start + SLICE_MS);
    });
    const rest = (): Promise<void> => sleep(performance.now() - start);
    this.rested = done.then(rest, rest);
    return done;
  }
}
