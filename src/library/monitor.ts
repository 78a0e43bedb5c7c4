import { concat, concatMap, defer, type OperatorFunction, Subject } from 'rxjs';
import { z } from 'zod';
import { loadModel } from '../adapters/parameter-files.js';
import { parseDay, parseMonth } from '../market/dates.js';
import type { Input } from '../market/events.js';
import { InputError, validated } from '../market/input-error.js';
import { createMarkets } from '../market/market.js';
import type { ReferenceData } from '../market/reference-data.js';
import { MarketWatch } from '../monitor/market-watch.js';
import type { Reading } from '../monitor/reading.js';
import type { Rejection } from '../monitor/rejection.js';
import { monitorSettingsSchema } from '../monitor/settings.js';
import { pipeline } from '../pipeline/pipeline.js';

export interface MonitorOptions {
  /** The id of a parameter set, such as `afns-cv/us-2025`, or the path of a parameter file. */
  readonly model: string;
  /** In years. By default 1, 2, 3, 5 and 10. */
  readonly horizons?: readonly number[];
  /** Levels of average annual inflation, in percent, to give the probability of falling below. */
  readonly below?: readonly number[];
  /** The TIPS to value. Dates are YYYY-MM-DD, and the coupon is a fraction. */
  readonly bonds?: readonly {
    readonly cusip: string;
    readonly maturity: string;
    readonly datedDate: string;
    readonly coupon?: number;
    readonly baseCpi: number;
  }[];
  /** The index by month, such as `{ '2008-10': 216.573 }`. It may also come as ticks. */
  readonly cpi?: Readonly<Record<string, number>>;
}

type TickMessage = {
  readonly time: string | number;
  readonly market: string;
  readonly instrument: string;
} & (
  | { readonly value: number | string }
  | { readonly bid: number | string; readonly ask: number | string }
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

const daySchema = z.iso.date().transform((text) => parseDay(text) ?? NaN);
const referenceSchema = z.object({
  bonds: z
    .array(
      z.object({
        cusip: z.string().regex(/^[0-9A-Z]{9}$/, 'a CUSIP has nine digits and capitals'),
        maturity: daySchema,
        datedDate: daySchema,
        coupon: z.number().min(0).max(0.1, 'give it as a fraction, such as 0.00625').optional(),
        baseCpi: z.number().positive(),
      }),
    )
    .default([]),
  cpi: z.record(z.string().regex(/^[12]\d{3}-(0[1-9]|1[0-2])$/), z.number().positive()).default({}),
});

function referenceOf(options: Pick<MonitorOptions, 'bonds' | 'cpi'>): ReferenceData {
  const { bonds, cpi } = validated(referenceSchema, options, 'createMonitor');
  return {
    bonds: bonds.map((bond) => ({ kind: 'tips', ...bond })),
    cpi: Object.entries(cpi).map(([month, value]) => ({ month: parseMonth(month) ?? NaN, value })),
  };
}

/** One model watching its market, through the same pipeline as the service. Throws on bad options. */
export function createMonitor({ bonds, cpi, ...choices }: MonitorOptions): DeflationMonitor {
  const model = loadModel(choices.model);
  const markets = createMarkets();
  const market = markets.get(model.market);
  if (!market)
    throw new InputError(`${model.id} is for market ${model.market}; expected us or euro`);
  const named = { name: model.family, market: market.name, ...choices };
  const settings = validated(monitorSettingsSchema, named, 'createMonitor');
  const reference = referenceOf({ bonds, cpi });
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
