import { concat, concatMap, defer, type OperatorFunction } from 'rxjs';
import { loadModel } from '../sources/parameter-files.js';
import type { Input } from '../market/events.js';
import { InputError } from '../market/input-error.js';
import { createMarkets, withPremiums } from '../market/market.js';
import { Engine } from '../monitor/engine.js';
import type { Reading } from '../monitor/reading.js';
import type { Rejection } from '../monitor/rejection.js';
import { monitorSettingsSchema } from '../monitor/settings.js';
import { answerTo } from '../pipeline/pipeline.js';
import { type MonitorOptions, readOptions } from './options.js';

type TickMessage = {
  readonly time: string | number;
  readonly market: string;
  readonly instrument: string;
  readonly action?: 'correct' | 'cancel';
} & (
  | { readonly value: number | string }
  | { readonly bid: number | string; readonly ask?: number | string }
  | { readonly ask: number | string }
  | { readonly action: 'cancel' }
);

/** What a record on the ticks topic holds: a tick, a snapshot or a close; or any of them as JSON text. */
export type TickRecord =
  | TickMessage
  | readonly TickMessage[]
  | { readonly market: string; readonly close: string }
  | string;

export type MonitorOutput =
  | { readonly type: 'reading'; readonly data: Reading }
  | { readonly type: 'rejected'; readonly data: Rejection };

export interface DeflationMonitor {
  /** A bad tick comes back as a rejection; it is never thrown. */
  push(record: TickRecord): MonitorOutput[];
  /** Commits the open step, and gives its final reading. */
  end(): MonitorOutput[];
}

/** One model watching its market, through the same pipeline as the service. Throws on bad options. */
export function createMonitor(options: MonitorOptions): DeflationMonitor {
  const { reference, premiums, ...choices } = readOptions(options);
  const model = loadModel(choices.model);
  const markets = withPremiums(createMarkets(), premiums);
  const market = markets.get(model.market);
  if (!market)
    throw new InputError(`${model.id} is for market ${model.market}; expected us or euro`);
  const settings = monitorSettingsSchema.parse({
    name: model.family,
    market: market.name,
    ...choices,
  });
  const engine = new Engine({ market, monitors: [{ settings, model }], reference });
  const answer = (input: Input): MonitorOutput[] =>
    answerTo(input, markets, engine).filter(
      (output) => output.type === 'reading' || output.type === 'rejected',
    );

  let count = 0;
  return {
    push(record) {
      const text = typeof record === 'string' ? record : (JSON.stringify(record) ?? '');
      return answer({ type: 'record', text, place: `record ${++count}` });
    },
    end: () => answer({ type: 'end' }),
  };
}

/** The same as an RxJS operator. Each subscription has its own monitor, which ends with the source. */
export function monitorTicks(options: MonitorOptions): OperatorFunction<TickRecord, MonitorOutput> {
  return (records) =>
    defer(() => {
      const monitor = createMonitor(options);
      return concat(
        records.pipe(concatMap((record) => monitor.push(record))),
        defer(() => monitor.end()),
      );
    });
}
