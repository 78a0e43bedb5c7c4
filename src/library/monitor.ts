import { concat, concatMap, defer, type OperatorFunction, Subject } from 'rxjs';
import { loadModel } from '../sources/parameter-files.js';
import type { Input } from '../market/events.js';
import { InputError } from '../market/input-error.js';
import { createMarkets } from '../market/market.js';
import { MarketWatch } from '../monitor/market-watch.js';
import type { Reading } from '../monitor/reading.js';
import type { Rejection } from '../monitor/rejection.js';
import { monitorSettingsSchema } from '../monitor/settings.js';
import { pipeline } from '../pipeline/pipeline.js';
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
  const { reference, ...choices } = readOptions(options);
  const model = loadModel(choices.model);
  const markets = createMarkets();
  const market = markets.get(model.market);
  if (!market)
    throw new InputError(`${model.id} is for market ${model.market}; expected us or euro`);
  const settings = monitorSettingsSchema.parse({
    name: model.family,
    market: market.name,
    ...choices,
  });
  const watches = new Map([
    [market.name, new MarketWatch({ market, monitors: [{ settings, model }], reference })],
  ]);

  const inputs = new Subject<Input>();
  let outputs: MonitorOutput[] = [];
  let failure: unknown;
  inputs.pipe(pipeline({ markets, watches })).subscribe({
    next: (output) => output.type !== 'alert' && outputs.push(output),
    error: (error: unknown) => (failure = error),
  });
  const answerTo = (input: Input): MonitorOutput[] => {
    outputs = [];
    inputs.next(input);
    if (failure) throw failure;
    return outputs;
  };

  let count = 0;
  return {
    push(record) {
      const text = typeof record === 'string' ? record : (JSON.stringify(record) ?? '');
      return answerTo({ type: 'record', text, place: `record ${++count}` });
    },
    end: () => answerTo({ type: 'end' }),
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
