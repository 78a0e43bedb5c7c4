import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import type { Output } from '../../monitor/output.js';
import { type Reading, readingSchema } from '../../monitor/reading.js';
import type { Log, LogRecord } from '../../transport/log.js';
import type { SinkPlan } from '../delivery/deliver.js';
import { messagesIn, type Sink, type SinkEvents } from '../delivery/sink.js';
import type { PlannedBook } from './books.js';
import type { Simulated } from './thread.js';

/** Simulates each book at its monitor's closes, and puts the figures on the log. */
export function annuitiesPlan(books: readonly PlannedBook[]): SinkPlan {
  return {
    name: 'annuities',
    settings: books,
    topics: ['readings'],
    from: 'earliest',
    // Closes are rare and take seconds, so nothing is gained by looking at every tick as it comes.
    lingerMs: 500,
    async open(claim, log, events) {
      await log.open(['annuities']);
      function select(records: readonly LogRecord[]): Output[] {
        const closes = records
          .filter(({ value }) => value?.includes('"final":true'))
          .flatMap((record) => messagesIn(readingSchema, record, claim, events))
          .filter(({ final, monitor }) => final && books.some((book) => book.monitor === monitor));
        // Where only the latest figures are kept, a close that has been overtaken is skipped.
        const isWanted = (close: Reading): boolean =>
          log.durable || close === closes.findLast(({ monitor }) => monitor === close.monitor);
        return closes.filter(isWanted).map((data) => ({ type: 'reading', data }));
      }
      return { sink: annuitySink(books, log, events), select };
    },
  };
}

/** A simulation takes seconds, so it has a thread of its own. One under way is not waited for. */
function annuitySink(books: readonly PlannedBook[], log: Log, events: SinkEvents): Sink {
  const worker = new Worker(new URL('thread.js', import.meta.url), { workerData: books });
  worker.on('error', (error) => events.fail(error));
  return {
    refused: 0,
    async send(outputs) {
      for (const { data } of outputs) {
        worker.postMessage(data);
        const [{ figures, skipped }] = (await once(worker, 'message')) as [Simulated];
        for (const { annuity, message } of skipped) events.warn({ annuity }, message);
        for (const message of figures) {
          events.annuity(message);
          log.append('annuities', { key: message.market ?? null, value: JSON.stringify(message) });
        }
        await log.flush();
      }
    },
    close: () => void worker.terminate(),
  };
}
