// The path from log to log. Everything else in the service feeds it, or is fed by it.
//
//   feeds, simulator, downloads, clock, commands
//     └► ticks ► decode ► conflate ► monitors and alerts ► space out ─┬► page, terminal, metrics
//                                                                     ├► readings, rejected ─┬► sinks
//                                                                     └► checkpoint ► alerts ─┘
import { connect, filter, map, merge, type Observable, takeUntil, tap } from 'rxjs';
import { alertOutput } from '../monitor/engine.js';
import type { Output } from '../monitor/output.js';
import { afterCheckpoint } from '../pipeline/after-checkpoint.js';
import { conflate, type Price } from '../pipeline/conflate.js';
import { aborted, stage } from '../pipeline/operators.js';
import { spaceOut } from '../pipeline/space-out.js';
import type { LogRecord, TickClaim } from '../transport/log.js';
import type { Context } from './context.js';
import type { HeldMarkets } from './held-markets.js';
import { appendOutput, eventsOf, type LogEvent } from './records.js';
import type { TickReader } from './tick-reader.js';

export interface Holding {
  readonly claim: TickClaim;
  readonly markets: HeldMarkets;
  readonly reader: TickReader;
}

/** Gives each output as it is appended. Once the service stops, it checkpoints and completes. */
export function stream({ claim, markets, reader }: Holding, context: Context): Observable<Output> {
  const { config, log, view, signal } = context;
  const decode = (item: LogRecord | Price): (LogEvent | Price)[] =>
    'offset' in item ? eventsOf(item, claim, context) : [item];

  return reader.records().pipe(
    takeUntil(aborted(signal)),
    stage(decode),
    conflate(() => reader.isBehind),
    stage(markets.accept),
    spaceOut(config.readings.minIntervalMs),
    // The page does not wait for the log.
    tap((output) => view.publish(output)),
    connect((outputs) =>
      merge(
        outputs.pipe(filter((output) => output.type !== 'alert')),
        outputs.pipe(
          filter((output) => output.type === 'alert'),
          map(({ data }) => data),
          afterCheckpoint(
            markets.save,
            1000 * config.checkpoints.intervalSeconds,
            markets.commandApplied,
          ),
          map(alertOutput),
        ),
      ),
    ),
    tap((output) => appendOutput(log, output)),
  );
}
