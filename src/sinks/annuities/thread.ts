import { parentPort, workerData } from 'node:worker_threads';
import { annuityFigures, asOfReading } from '../../analysis/annuity/annuity.js';
import type { AnnuityMessage } from '../../analysis/annuity/figures.js';
import { givesReading } from '../../analysis/what-if/from-reading.js';
import { InputError } from '../../market/input-error.js';
import { createModel } from '../../models/families.js';
import type { Reading } from '../../monitor/reading.js';
import type { PlannedBook } from './books.js';

/** The answer to a final reading, for every book that follows its monitor. */
export interface Simulated {
  readonly figures: AnnuityMessage[];
  readonly skipped: { annuity: string; message: string }[];
}

const books = workerData as readonly PlannedBook[];

async function simulate(reading: Reading): Promise<Simulated> {
  const answer: Simulated = { figures: [], skipped: [] };
  for (const book of books.filter(({ monitor }) => monitor === reading.monitor)) {
    const { name } = book;
    try {
      // The topic may still hold readings from before the monitor's parameters were changed.
      if (!givesReading(createModel(book.set), reading)) {
        throw new InputError('its reading was made with other parameters');
      }
      const figures = await annuityFigures(book, reading.state, () => Promise.resolve());
      answer.figures.push({ ...asOfReading(figures, reading), name });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const message = `annuity book ${name} skips ${reading.step}: ${error.message}`;
      answer.skipped.push({ annuity: name, message });
    }
  }
  return answer;
}

parentPort?.on('message', (reading: Reading) => {
  void simulate(reading).then((answer) => parentPort?.postMessage(answer));
});
