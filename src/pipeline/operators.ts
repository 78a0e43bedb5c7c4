import {
  connect,
  defer,
  fromEvent,
  mergeMap,
  type MonoTypeOperatorFunction,
  Observable,
  of,
  type OperatorFunction,
  retry,
  takeUntil,
  timer,
} from 'rxjs';

const FIRST_RETRY_MS = 250;
const LONGEST_RETRY_MS = 15_000;

/** Each value becomes a list of values, at once and in order. `mergeMap` would subscribe to every list. */
export function stage<In, Out>(step: (value: In) => readonly Out[]): OperatorFunction<In, Out> {
  return (source) =>
    new Observable((subscriber) =>
      source.subscribe({
        next(value) {
          try {
            for (const result of step(value)) subscriber.next(result);
          } catch (error) {
            subscriber.error(error);
          }
        },
        error: (error: unknown) => subscriber.error(error),
        complete: () => subscriber.complete(),
      }),
    );
}

export function aborted(signal: AbortSignal): Observable<unknown> {
  return defer(() => (signal.aborted ? of(undefined) : fromEvent(signal, 'abort')));
}

/**
 * Works on each claim until it is lost. After `stopping` no more are taken, but the source stays
 * subscribed until the work has ended, so that it can still save and commit.
 */
export function whileHeld<Claim extends { readonly signal: AbortSignal }, Out>(
  work: (claim: Claim) => Observable<Out>,
  stopping: AbortSignal = new AbortController().signal,
): OperatorFunction<Claim, Out> {
  return connect((claims) =>
    claims.pipe(
      takeUntil(aborted(stopping)),
      mergeMap((claim) => work(claim).pipe(takeUntil(aborted(claim.signal)))),
    ),
  );
}

/** Tries again for as long as it takes, with longer and longer pauses. */
export function retryForEver<Value>(
  onFailure: (error: unknown, isFirst: boolean) => void,
): MonoTypeOperatorFunction<Value> {
  return retry({
    delay(error: unknown, failures) {
      onFailure(error, failures === 1);
      return timer(Math.min(FIRST_RETRY_MS * 2 ** (failures - 1), LONGEST_RETRY_MS));
    },
  });
}

/** Makes a queue that starts each job once the last has ended, even if that one failed. */
export function oneAtATime(): <Result>(job: () => Promise<Result>) => Promise<Result> {
  let last: Promise<unknown> = Promise.resolve();
  return (job) => {
    const done = last.then(job);
    last = done.catch(() => undefined);
    return done;
  };
}
