import { CpiHistory } from '../market/cpi-history.js';
import type { Market } from '../market/market.js';
import type { Position, ReferenceData, Tips } from '../market/reference-data.js';
import type { Bonds } from './listing.js';

/** What all the monitors of a market share. */
export interface MarketData {
  readonly market: Market;
  readonly bonds: Bonds;
  /** In order of maturity. */
  readonly tips: readonly Tips[];
  readonly cpi: CpiHistory;
  readonly positions: readonly Position[] | undefined;
}

export function marketDataOf(market: Market, reference: ReferenceData): MarketData {
  const bonds = new Map(reference.bonds.map((bond) => [bond.cusip, bond]));
  const tips = [...bonds.values()]
    .filter((bond) => bond.kind === 'tips')
    .sort((a, b) => a.maturity - b.maturity || a.datedDate - b.datedDate);
  const cpi = new CpiHistory(market.terms.index, reference.cpi);
  return { market, bonds, tips, cpi, positions: reference.positions };
}
