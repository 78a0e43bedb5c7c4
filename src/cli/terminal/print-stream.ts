import { type OperatorFunction, Subject } from 'rxjs';
import type { Input } from '../../market/events.js';
import { InputError } from '../../market/input-error.js';
import type { Alert } from '../../monitor/alerts/alert.js';
import { blamesPremiums } from '../../monitor/measurements/premiums.js';
import type { Output } from '../../monitor/output.js';
import type { Reading } from '../../monitor/reading.js';
import type { PremiumsFlag } from '../file-options.js';
import { BatchedWriter } from './batched-writer.js';
import type { Printer } from './printer.js';
import { describeRejection, rejectionList } from './rejections.js';

export interface Printers {
  readonly readings?: Printer<Reading>;
  readonly alerts?: Printer<Alert>;
}

/** Sends the inputs down the pipeline no faster than the output is read. Says whether any was rejected. */
export async function printStream(
  inputs: AsyncIterable<Input[]>,
  path: OperatorFunction<Input, Output>,
  { readings, alerts }: Printers,
  { strict, premiums }: { readonly strict?: boolean } & PremiumsFlag,
  isDone: () => boolean,
): Promise<boolean> {
  const [out, log] = [process.stdout, process.stderr].map((stream) => new BatchedWriter(stream));
  const flush = (): Promise<unknown> => Promise.all([out.flush(), log.flush()]);
  const rejections = rejectionList();
  let failure: unknown;
  const next = (output: Output): void => {
    if (failure || output.type === 'action') return;
    if (output.type === 'reading') out.write(readings?.print(output.data) ?? '');
    else if (output.type === 'alert') out.write(alerts?.print(output.data) ?? '');
    else if (strict || (!premiums && blamesPremiums(output.data)))
      failure = new InputError(describeRejection(output.data));
    else log.write(rejections.print(output.data));
  };
  const source = new Subject<Input>();
  source.pipe(path).subscribe({ next, error: (error: unknown) => (failure ??= error) });
  try {
    reading: for await (const batch of inputs) {
      for (const input of batch) {
        source.next(input);
        if (failure || isDone()) break reading;
        if (out.isFull || log.isFull) await flush();
      }
      await flush();
    }
    if (!failure && !isDone()) source.next({ type: 'end' });
    if (failure) throw failure;
    out.write((readings ?? alerts)?.end?.() ?? '');
    const count = rejections.end?.() ?? '';
    log.write(count);
    return count !== '';
  } finally {
    await flush();
  }
}
