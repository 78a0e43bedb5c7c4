import { PERCENT } from '../../market/units.js';
import { Random } from '../../numerics/random.js';
import { binomial } from './binomial.js';
import { Economy, type Outlook } from './economy.js';
import { deathRates } from './mortality.js';
import type { AnnuityTerms } from './terms.js';

/**
 * The book's present value on each path: Σ survivors(τ)·payment·index(τ)·exp(−Σ(r + spread)).
 * Deaths, rates and the index draw from streams of their own, so that with one seed every
 * indexation and assumption meets the same luck.
 */
export class BookPaths {
  readonly values: Float64Array;
  /** Floored less indexed, on each path. */
  readonly floorCosts: Float64Array | undefined;
  private readonly economy: Economy;
  private readonly deaths: Random;
  private readonly deathRates: readonly number[];

  constructor(
    outlook: Outlook,
    private readonly terms: AnnuityTerms,
  ) {
    const seeds = new Random(terms.seed);
    const [deaths, rates, index] = [0, 1, 2].map(() => new Random(seeds.uniform() * 2 ** 32));
    const isIndexed = terms.indexation !== 'none';
    this.deaths = deaths;
    this.economy = new Economy(outlook, rates, isIndexed ? index : undefined);
    this.deathRates = deathRates(terms.age);
    this.values = new Float64Array(terms.paths);
    this.floorCosts = isIndexed ? new Float64Array(terms.paths) : undefined;
  }

  simulate(path: number): void {
    const { economy, deaths, deathRates, floorCosts } = this;
    const { lives, payment, spreadPct, indexation } = this.terms;
    let alive = lives;
    let value = 0;
    let floorCost = 0;
    economy.restart();
    for (let year = 1; (alive -= binomial(deaths, alive, deathRates[year - 1])) > 0; year++) {
      economy.advanceYear();
      const level = alive * payment * Math.exp(-economy.logInterest - year * spreadPct * PERCENT);
      const index = floorCosts ? Math.exp(economy.logIndex) : 1;
      value += level * index;
      floorCost += level * Math.max(0, 1 - index);
    }
    this.values[path] = indexation === 'floored' ? value + floorCost : value;
    if (floorCosts) floorCosts[path] = floorCost;
  }
}
