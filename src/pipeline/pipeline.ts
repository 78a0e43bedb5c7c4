import { type OperatorFunction, pipe } from 'rxjs';
import { decodeRecord } from '../market/decode.js';
import type { Input, MarketEvent } from '../market/events.js';
import type { Markets } from '../market/market.js';
import type { Engine } from '../monitor/engine.js';
import type { Output } from '../monitor/output.js';
import { rejectionOf } from '../monitor/rejection.js';
import { stage } from './operators.js';

/** Readers of tables decode as they go; other sources give raw records. */
export function eventsIn(input: Input, markets: Markets): readonly MarketEvent[] {
  return input.type === 'record' ? decodeRecord(input, markets) : [input];
}

/** What an engine makes of an event. Another market's is passed over. */
function outputsOf(event: MarketEvent, engine: Engine): Output[] {
  if (event.type === 'unreadable') return [{ type: 'rejected', data: rejectionOf(event) }];
  return event.type === 'end' || event.market === engine.market ? engine.accept(event) : [];
}

export function decode(markets: Markets): OperatorFunction<Input, MarketEvent> {
  return stage((input) => eventsIn(input, markets));
}

/** Screens, steps, filters, prices, judges health and raises alerts. */
export function monitor(engine: Engine): OperatorFunction<MarketEvent, Output> {
  return stage((event) => outputsOf(event, engine));
}

/** The whole path of a tick from a file. The service's own is in `service/stream.ts`. */
export function pipeline(markets: Markets, engine: Engine): OperatorFunction<Input, Output> {
  return pipe(decode(markets), monitor(engine));
}

/** The outputs for one input, without RxJS. */
export function answerTo(input: Input, markets: Markets, engine: Engine): Output[] {
  return eventsIn(input, markets).flatMap((event) => outputsOf(event, engine));
}
