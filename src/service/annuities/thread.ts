import { setImmediate as endOfTurn, setTimeout as sleep } from 'node:timers/promises';
import { parentPort, workerData } from 'node:worker_threads';
import { annuityFigures, asOfReading } from '../../analysis/annuity/annuity.js';
import type { AnnuityMessage } from '../../analysis/annuity/figures.js';
import { givesReading } from '../../analysis/what-if/from-reading.js';
import { InputError } from '../../market/input-error.js';
import { createModel } from '../../models/families.js';
import type { Reading } from '../../monitor/reading.js';
import type { AnnuityNews, AnnuityOrders, AnnuityRequest } from './publish.js';

/** A simulation under way is not waited for: with Kafka, the next start makes it again. */
const LEAVING_MS = 2_000;

const { books, kafka } = workerData as AnnuityOrders;
const tell = (news: AnnuityNews): void => parentPort?.postMessage(news);
const warn = (fields: object, message: string): void => tell({ type: 'warning', fields, message });

/** The messages of every book that follows this reading's monitor. */
async function figuresAt(reading: Reading): Promise<AnnuityMessage[]> {
  const messages: AnnuityMessage[] = [];
  for (const book of books.filter(({ monitor }) => monitor === reading.monitor)) {
    const { name } = book;
    try {
      // The topic may still hold readings from before the monitor's parameters were changed.
      if (!givesReading(createModel(book.set), reading)) {
        throw new InputError('its reading was made with other parameters');
      }
      const figures = await annuityFigures(book, reading.state, () => endOfTurn());
      const message = { ...asOfReading(figures, reading), name };
      tell({ type: 'figures', message });
      messages.push(message);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      warn({ annuity: name }, `annuity book ${name} skips ${reading.step}: ${error.message}`);
    }
  }
  return messages;
}

/** Without Kafka only the latest figures are kept, so a close that has been overtaken is skipped. */
const waiting = new Map<string, Reading>();
let isBusy = false;

async function takeClose(reading: Reading): Promise<void> {
  waiting.set(reading.monitor, reading);
  if (isBusy) return;
  isBusy = true;
  for (const [monitor, newest] of waiting) {
    waiting.delete(monitor);
    await figuresAt(newest);
  }
  isBusy = false;
}

const follower =
  kafka &&
  import('./follow-topic.js').then(({ followReadings }) =>
    followReadings(kafka, books, figuresAt, warn, ({ message }) =>
      tell({ type: 'death', message }),
    ),
  );

async function stop(): Promise<void> {
  await Promise.race([follower?.then((courier) => courier.stop()), sleep(LEAVING_MS)]);
  process.exit();
}

parentPort?.on('message', (request: AnnuityRequest) => {
  void (request === 'stop' ? stop() : takeClose(request));
});
