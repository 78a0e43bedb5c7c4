import { Observable, type OperatorFunction } from 'rxjs';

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
