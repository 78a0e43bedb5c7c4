import { assumedRelease } from '../../market/cpi-history.js';
import type { Day } from '../../market/dates.js';
import type { Close, Snapshot } from '../../market/events.js';
import { InputError } from '../../market/input-error.js';
import { createMarkets } from '../../market/market.js';
import type { ReferenceData } from '../../market/reference-data.js';
import { type Clock, Pacer } from '../pacing.js';
import { loadModel } from '../parameter-files.js';
import { derivativeBoard } from './derivative-board.js';
import { MADE_UP_BOOK, madeUpBonds, madeUpCpi } from './made-up-reference.js';
import type { QuoteBoard } from './quote-board.js';
import { euroRates, usRates } from './rates.js';
import { loadScenario } from './scenario.js';
import { tradingDays, type Venue } from './trading-days.js';
import { yieldBoard } from './yield-board.js';

export interface SimulatedMarket {
  /** By market, and the same for every seed. Later CPI arrives as ticks. */
  readonly reference: ReadonlyMap<string, ReferenceData>;
  /** Without end or pause. */
  events(): Iterable<Snapshot | Close>;
  /** The same events, until the signal is raised. None is given before its date has really come. */
  paced(options: {
    speed?: number;
    signal?: AbortSignal;
    clock?: Clock;
  }): AsyncIterable<(Snapshot | Close)[]>;
}

const TEMPERAMENTS = {
  us: { longRunPct: 3, calmVolatilityPct: 1.3 },
  euro: { longRunPct: 2.3, calmVolatilityPct: 0.7 },
};

/** Made-up ticks round the 2008 scenario, for those of `markets` that it knows (by default, all). */
export function simulatedMarket(options: {
  seed: number;
  markets?: readonly string[];
  /** Begins with the first trading day after this one, to go on from an earlier run. */
  after?: Day;
}): SimulatedMarket {
  const scenario = loadScenario();
  const model = loadModel(scenario.model);
  const cpi = madeUpCpi(scenario, model);
  const known = cpi.filter(({ month }) => assumedRelease(month) < scenario.start);

  const us = usRates(model);
  const euro = euroRates(us);
  const boards: Partial<Record<string, () => QuoteBoard[]>> = {
    us: () => [
      yieldBoard('nominal', us),
      yieldBoard('real', us),
      derivativeBoard(loadModel('swap-heston/fll-us-2015'), us, TEMPERAMENTS.us),
    ],
    // Its nominal yields are there to discount the premiums with.
    euro: () => [
      yieldBoard('nominal', euro),
      derivativeBoard(loadModel('swap-heston/cgp-euro-2021'), euro, TEMPERAMENTS.euro),
    ],
  };
  const venues: Venue[] = [];
  for (const [name, market] of createMarkets()) {
    const quoted = options.markets?.includes(name) === false ? undefined : boards[name]?.();
    if (!quoted) continue;
    venues.push({ market, boards: quoted, cpi: name === 'us' ? cpi.slice(known.length) : [] });
  }
  if (venues.length === 0) {
    throw new InputError(`the simulator quotes only ${Object.keys(boards).join(' and ')}`);
  }

  const bonds = madeUpBonds(scenario, model, cpi);
  return {
    reference: new Map<string, ReferenceData>([
      ['us', { bonds, cpi: known, positions: MADE_UP_BOOK }],
      ['euro', { bonds: [], cpi: [] }],
    ]),
    *events() {
      for (const { event } of tradingDays(scenario, venues, options)) yield event;
    },
    async *paced({ speed = 1, signal, clock }) {
      const pacer = new Pacer(speed, signal, clock);
      for (const { dueMs, time, event } of tradingDays(scenario, venues, options)) {
        if (!(await pacer.reach(dueMs, time))) return;
        yield [event];
      }
    },
  };
}
