import { setImmediate as endOfTurn, setTimeout as sleep } from 'node:timers/promises';

export interface Clock {
  now(): number;
  /** Returns early, and quietly, if the signal is raised. */
  sleep(ms: number, signal?: AbortSignal): Promise<void>;
}

const SYSTEM_CLOCK: Clock = {
  now: () => Date.now(),
  sleep: (ms, signal) =>
    (ms > 0 ? sleep(ms, undefined, { signal }) : endOfTurn()).catch(() => undefined),
};

/** After a stall this long, such as a laptop's sleep, we go on from there and do not race. */
const FORGIVEN_LAG_MS = 1_000;
/** Timers overflow after 24 days. */
const LONGEST_SLEEP_MS = 60_000;

/** Holds a loop to a timetable that starts with its first call. */
export class Pacer {
  private origin?: number;

  constructor(
    private readonly speed: number,
    private readonly signal?: AbortSignal,
    private readonly clock = SYSTEM_CLOCK,
  ) {}

  /**
   * Waits for a place on the timetable, and for the clock to reach `notBefore`. It always lets the
   * event loop turn. False if the signal was raised.
   */
  async reach(dueMs: number, notBefore = -Infinity): Promise<boolean> {
    const { clock, signal } = this;
    const offset = dueMs / this.speed;
    this.origin = Math.max(
      this.origin ?? clock.now() - offset,
      clock.now() - offset - FORGIVEN_LAG_MS,
    );
    const due = Math.max(this.origin + offset, notBefore);
    do await clock.sleep(Math.min(due - clock.now(), LONGEST_SLEEP_MS), signal);
    while (clock.now() < due && !signal?.aborted);
    return !signal?.aborted;
  }
}
