import { setTimeout as sleep } from 'node:timers/promises';

const FIRST_PAUSE_MS = 250;
const LONGEST_PAUSE_MS = 5_000;

/** Repeats a send until it works or the signal aborts. `onFailure` is told if it is the first. */
export async function untilSent(
  send: () => Promise<void>,
  signal: AbortSignal,
  onFailure: (error: unknown, first: boolean) => void,
): Promise<void> {
  for (let failures = 0; ; failures++) {
    try {
      return await send();
    } catch (error) {
      signal.throwIfAborted();
      onFailure(error, failures === 0);
    }
    await sleep(Math.min(FIRST_PAUSE_MS * 2 ** failures, LONGEST_PAUSE_MS), undefined, { signal });
  }
}
