import { identity, type MonoTypeOperatorFunction, Observable } from 'rxjs';
import type { Output } from '../monitor/output.js';
import type { Reading } from '../monitor/reading.js';

/** One monitor, from a provisional reading until the interval after it is up. */
interface Pause {
  readonly timer: ReturnType<typeof setTimeout>;
  waiting?: Reading;
}

/**
 * Lets each monitor's provisional readings through at most once in an interval, the newest last.
 * Finals and alerts never wait, and an alert takes the reading that raised it along.
 */
export function spaceOut(intervalMs: number): MonoTypeOperatorFunction<Output> {
  if (intervalMs === 0) return identity;
  return (outputs) =>
    new Observable((subscriber) => {
      const pauses = new Map<string, Pause>();

      function give(data: Reading): void {
        clearTimeout(pauses.get(data.monitor)?.timer);
        const timer = setTimeout(() => {
          release(data.monitor);
          if (pauses.get(data.monitor)?.timer === timer) pauses.delete(data.monitor);
        }, intervalMs);
        pauses.set(data.monitor, { timer });
        subscriber.next({ type: 'reading', data });
      }

      function release(monitor: string): void {
        const waiting = pauses.get(monitor)?.waiting;
        if (waiting) give(waiting);
      }

      function next(output: Output): void {
        if (output.type === 'alert') release(output.data.monitor);
        if (output.type !== 'reading') return subscriber.next(output);
        const pause = pauses.get(output.data.monitor);
        if (!pause) return output.data.final ? subscriber.next(output) : give(output.data);
        const data = inPlaceOf(pause.waiting, output.data);
        pause.waiting = data.final ? undefined : data;
        if (data.final) subscriber.next({ type: 'reading', data });
      }

      subscriber.add(() => pauses.forEach(({ timer }) => clearTimeout(timer)));
      return outputs.subscribe({
        next,
        error: (error: unknown) => subscriber.error(error),
        complete() {
          for (const monitor of [...pauses.keys()]) release(monitor);
          subscriber.complete();
        },
      });
    });
}

function inPlaceOf(dropped: Reading | undefined, reading: Reading): Reading {
  if (!dropped) return reading;
  return { ...reading, conflated: (dropped.conflated ?? 0) + 1 + (reading.conflated ?? 0) };
}
