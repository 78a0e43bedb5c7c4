import { InputError } from '../../market/input-error.js';
import type { ParameterSet } from '../../models/families.js';
import { type FisherGarchSet, hasIndex } from '../../models/fisher-garch/parameters.js';
import type { Reading } from '../../monitor/reading.js';
import type { State } from '../../numerics/affine.js';
import { type NestedParameters, simplerOutlooks } from './assumptions.js';
import { BookPaths } from './book-paths.js';
import type { Outlook } from './economy.js';
import type { AnnuityFigures, AnnuityMessage, Risk } from './figures.js';
import { riskOf } from './measures.js';
import type { AnnuityTerms } from './terms.js';

/** A book with all that simulates it but the state. Plain data, so it can go to another thread. */
export interface AnnuityBook {
  readonly set: FisherGarchSet;
  readonly terms: AnnuityTerms;
  readonly nested: NestedParameters;
}

/** Awaited between batches of paths, so that the caller can show progress or serve others. */
export type Pause = (done: number, total: number) => Promise<void> | void;

const BATCH_PATHS = 1_000;

/** The set, if it can simulate a book on these terms. */
export function annuityModel(set: ParameterSet, terms: AnnuityTerms): FisherGarchSet {
  if (set.family !== 'fisher-garch') {
    throw new InputError(
      `annuities are simulated with a fisher-garch model, which ${set.id} is not`,
    );
  }
  if (set.errors.zetaB === undefined) {
    throw new InputError(`${set.id} has no nominal rate to discount an annuity with`);
  }
  if (!hasIndex(set.parameters) && (terms.indexation !== 'none' || terms.compare)) {
    throw new InputError(`${set.id} has no inflation, so it can neither index nor be compared`);
  }
  return set;
}

/** The distribution of a life annuity book's present value (Bégin 2016, section 5). */
export async function annuityFigures(
  { set, terms, nested }: AnnuityBook,
  state: State,
  pause: Pause,
): Promise<AnnuityFigures> {
  const { indexation, lives, age, payment, spreadPct, confidence, paths, seed, compare } = terms;
  const full = { parameters: set.parameters, state };
  // A nominal rate alone says nothing of the index.
  const simpler = (compare ? simplerOutlooks(full, nested) : []).filter(
    ([assumption]) => assumption !== 'nominal-rate' || indexation === 'none',
  );

  let done = 0;
  async function riskUnder(outlook: Outlook): Promise<Risk> {
    const book = new BookPaths(outlook, terms);
    for (let first = 0; first < paths; first += BATCH_PATHS) {
      const end = Math.min(paths, first + BATCH_PATHS);
      for (let path = first; path < end; path++) book.simulate(path);
      await pause((done += end - first), paths * (1 + simpler.length));
    }
    // A variance of these values must still be a number.
    if (!book.values.every((value) => value < 1e150)) {
      throw new InputError(`the present value overflows: ${set.id} cannot go on from this state`);
    }
    return riskOf(book.values, confidence, book.floorCosts);
  }

  const risk = await riskUnder(full);
  const comparisons = [];
  for (const [assumption, outlook] of simpler) {
    comparisons.push({ assumption, ...(await riskUnder(outlook)) });
  }
  return {
    schema: 1,
    model: set.id,
    state: [...state],
    ...{ indexation, lives, age, payment, spreadPct, confidence, paths, seed },
    ...risk,
    comparisons: compare ? comparisons : undefined,
  };
}

/** The figures, marked with the reading whose state they started from. */
export function asOfReading(
  { schema, ...figures }: AnnuityFigures,
  { monitor, market, time, step, epoch, sequence, simulated, health }: Reading,
): Omit<AnnuityMessage, 'name'> {
  return { schema, monitor, market, time, step, epoch, sequence, simulated, ...figures, health };
}
