import type { OperatorFunction } from 'rxjs';
import { decodeRecord } from '../market/decode.js';
import type { Input, MarketEvent } from '../market/events.js';
import type { Markets } from '../market/market.js';
import { stage } from './stage.js';

export function decode(markets: Markets): OperatorFunction<Input, MarketEvent> {
  return stage((input) => (input.type === 'record' ? decodeRecord(input, markets) : [input]));
}
