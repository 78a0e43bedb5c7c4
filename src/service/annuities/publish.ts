import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import type { LiveServer } from '../../http/server.js';
import type { AnnuityMessage } from '../../analysis/annuity/figures.js';
import type { Reading } from '../../monitor/reading.js';
import type { Config } from '../config/load-config.js';
import type { Context } from '../context.js';
import type { PlannedBook } from './plan.js';

export interface AnnuityOrders {
  readonly books: readonly PlannedBook[];
  readonly kafka: Config['kafka'];
}

export type AnnuityRequest = Reading | 'stop';

export type AnnuityNews =
  | { type: 'figures'; message: AnnuityMessage }
  | { type: 'warning'; fields: object; message: string }
  | { type: 'death'; message: string };

/**
 * Simulates the books at each live close, in a thread of its own, until the service stops. With
 * Kafka the thread follows the readings topic itself; without, it is handed each final reading.
 */
export async function publishAnnuities(
  books: readonly PlannedBook[],
  started: Promise<void>,
  server: Pick<LiveServer, 'rememberAnnuity'>,
  { config: { kafka }, outlets, log, signal, fail }: Context,
): Promise<void> {
  if (books.length === 0) return;
  if (kafka) await started;
  if (signal.aborted) return;

  const workerData: AnnuityOrders = { books, kafka };
  const worker = new Worker(new URL('thread.js', import.meta.url), { workerData });
  const ask = (request: AnnuityRequest): void => worker.postMessage(request);
  worker.on('message', (news: AnnuityNews) => {
    if (news.type === 'warning') return log.warn(news.fields, news.message);
    if (news.type === 'death') return fail(new Error(news.message));
    const { name, step, mean, valueAtRisk, tailExpectation, floorCost, simulated } = news.message;
    server.rememberAnnuity(news.message);
    log.info(
      { annuity: name, step, mean, valueAtRisk, tailExpectation, floorCost, simulated },
      `annuity book ${name} on ${step}: value at risk ${Math.round(valueAtRisk)}`,
    );
  });
  signal.addEventListener('abort', () => ask('stop'));
  if (!kafka) {
    outlets.finalReadings.subscribe((reading) => {
      if (books.some(({ monitor }) => monitor === reading.monitor)) ask(reading);
    });
  }
  await once(worker, 'exit');
  if (!signal.aborted) throw new Error('the thread for annuities has stopped');
}
