import { type OperatorFunction, Subject } from 'rxjs';
import type { Input } from '../../market/events.js';
import { InputError } from '../../market/input-error.js';
import type { Alert } from '../../monitor/alerts/alert.js';
import { blamesPremiums } from '../../monitor/measurements/premiums.js';
import type { Output } from '../../monitor/output.js';
import type { Reading } from '../../monitor/reading.js';
import type { PremiumsFlag } from '../file-options.js';
import type { Printer } from './printer.js';
import { describeRejection, rejectionList } from './rejections.js';
import { once } from 'node:events';
import type { Writable } from 'node:stream';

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

const BATCH_LENGTH = 1 << 16;

/** Gathers text into few writes, and makes its caller wait for a slow reader. */
export class BatchedWriter {
  private text = '';

  constructor(private readonly stream: Writable) {}

  write(text: string): void {
    this.text += text;
  }

  get isFull(): boolean {
    return this.text.length >= BATCH_LENGTH;
  }

  async flush(): Promise<void> {
    if (this.text === '') return;
    const hasRoom = this.stream.write(this.text);
    this.text = '';
    if (hasRoom) return;
    await once(this.stream, 'drain').catch((error: NodeJS.ErrnoException) => {
      // The reader has left. Whether that ends the command is for the stream's owner to say.
      if (error.code !== 'EPIPE') throw error;
    });
  }
}
