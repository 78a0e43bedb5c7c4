import type { Command } from 'commander';
import { builtInModelIds, loadParameterSet } from '../../sources/parameter-files.js';
import { stateUnits } from '../../analysis/what-if/given-state.js';
import { CURVES } from '../../market/curve.js';
import { createModel } from '../../models/families.js';
import { withExamples } from '../options.js';
import { formatTable } from '../table.js';

interface Listing {
  readonly id: string;
  readonly family: string;
  readonly market: string;
  readonly cadence: 'day' | 'week';
  readonly observes: readonly string[];
  readonly stateNames: readonly string[];
  readonly longRunState: readonly number[];
  readonly sample: { readonly from: string; readonly to: string };
  readonly source: string;
}

/** A tenor that every model fits, to ask whether it observes a kind of quote at all. */
const TYPICAL_YEARS = 5;

export function register(program: Command): void {
  const command = program
    .command('models')
    .description('list the parameter sets that --model takes')
    .option('--json', 'print a line of JSON for each')
    .action(({ json }: { json?: boolean }) => {
      const listings = builtInModelIds().map(listingOf);
      const lines = listings.map((listing) => `${JSON.stringify(listing)}\n`);
      process.stdout.write(json ? lines.join('') : formatListings(listings));
    });
  withExamples(command, 'models', 'models --json');
}

function listingOf(id: string): Listing {
  const set = loadParameterSet(id);
  const model = createModel(set);
  const { family, market, cadence, stateNames, readsIndex } = model;
  const curves = CURVES.filter((curve) => model.errorOf({ curve, years: TYPICAL_YEARS }));
  return {
    id,
    family,
    market,
    cadence,
    observes: [...curves, ...(readsIndex || model.joint ? ['cpi'] : [])],
    stateNames: stateNames.slice(0, model.stationary.size),
    longRunState: Array.from(model.stationary.x),
    sample: set.sample,
    source: set.source,
  };
}

function formatListings(listings: readonly Listing[]): string {
  const rows = listings.map(({ id, market, cadence, sample, observes }) => [
    id,
    market,
    cadence,
    `${sample.from.slice(0, 4)}-${sample.to.slice(0, 4)}`,
    observes.join(', '),
  ]);
  const families = new Map(listings.map((listing) => [listing.family, listing]));
  const states = [...families].map(([family, listing]) => [
    family,
    listing.stateNames.join(', '),
    stateUnits(listing),
  ]);
  return [
    formatTable(['model', 'market', 'step', 'fitted to', 'observes'], rows, 5),
    formatTable(['family', '--state', 'in'], states, 3),
    listings.map(({ id, source }) => `${id}: ${source}\n`).join(''),
  ].join('\n');
}
