import {
  concatMap,
  connect,
  defer,
  EMPTY,
  endWith,
  expand,
  filter,
  ignoreElements,
  interval,
  merge,
  type MonoTypeOperatorFunction,
  type Observable,
  takeUntil,
  tap,
  timer,
} from 'rxjs';

const RETRY_MS = 500;

/**
 * Checkpoints on an interval, at each alert or trigger and at the end, and holds every alert back until
 * a checkpoint has it. Whoever resumes then knows of each alert that was published, and resolves it.
 *
 * `save` is given the alerts that wait. It answers with those that may go, or nothing to be retried.
 */
export function afterCheckpoint<Alert>(
  save: (unsent: readonly Alert[]) => Promise<Alert[] | undefined>,
  intervalMs: number,
  triggers: Observable<unknown> = EMPTY,
): MonoTypeOperatorFunction<Alert> {
  return connect((alerts) => {
    const unsent: Alert[] = [];
    let isQueued = false;

    const attempt = defer(async () => {
      // The input that raised the alert must be handled whole first.
      await Promise.resolve();
      isQueued = false;
      const { length } = unsent;
      const saved = await save([...unsent]);
      if (saved) unsent.splice(0, length);
      return saved;
    });
    // Save again once the alerts are published, so that the next start does not repeat them.
    const again = (saved: Alert[] | undefined): Observable<Alert[] | undefined> => {
      if (!saved) return timer(RETRY_MS).pipe(concatMap(() => attempt));
      return saved.length > 0 ? attempt : EMPTY;
    };

    const ended = alerts.pipe(ignoreElements(), endWith(0));
    return merge(
      alerts.pipe(tap((alert) => unsent.push(alert))),
      merge(interval(intervalMs), triggers).pipe(takeUntil(ended)),
    ).pipe(
      endWith(0),
      filter(() => !isQueued),
      tap(() => (isQueued = true)),
      concatMap(() => attempt.pipe(expand(again))),
      concatMap((saved) => saved ?? []),
    );
  });
}
