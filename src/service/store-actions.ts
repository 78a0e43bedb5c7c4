import { concatMap, defer, EMPTY, finalize, type Observable } from 'rxjs';
import { messageOf } from '../market/input-error.js';
import type { Action } from '../monitor/alerts/actions.js';
import { retryForEver } from '../pipeline/operators.js';
import { InfluxSink } from '../sinks/influx/influx-sink.js';
import type { Context } from './context.js';

/**
 * Stores operators' actions in InfluxDB. They have no topic, since an upgrade must not need one
 * made. Instead, whoever takes a market gives its journal's actions again, which changes no point.
 */
export function storeActions(
  batches: Observable<readonly Action[]>,
  { config, logger }: Context,
): Observable<unknown> {
  if (!config.influx) return EMPTY;
  const sink = new InfluxSink(config.influx, { warn: (message) => logger.warn(message) });
  const store = (actions: readonly Action[]): Observable<void> =>
    defer(() => sink.send(actions.map((data) => ({ type: 'action', data })))).pipe(
      retryForEver((error, isFirst) => {
        if (isFirst)
          logger.warn({ error: messageOf(error) }, "cannot store operators' actions yet");
      }),
    );
  return batches.pipe(
    concatMap(store),
    finalize(() => sink.close()),
  );
}
