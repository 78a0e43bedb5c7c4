import type { HistoryFigure } from '../../http/history-format.js';
import { decimals, money, percent, percentTick, probability, signed } from '../ui/format.js';

export interface Figure {
  /** Its name in the address. */
  readonly id: string;
  readonly figure: HistoryFigure;
  readonly label: string;
  readonly hint: string;
  readonly format: (value: number | undefined) => string;
  readonly tick?: (value: number) => string;
  /** Why it does not follow the chosen horizon, if it does not. */
  readonly fixed?: string;
  readonly book?: true;
}

function named(
  figure: HistoryFigure,
  label: string,
  hint: string,
  format: Figure['format'],
): Figure {
  return {
    id: figure,
    figure,
    label,
    hint,
    format,
    tick: format === probability ? percentTick : undefined,
  };
}

/** The figures on which models are compared, now and through time. */
export const MODEL_FIGURES: readonly Figure[] = [
  named('deflation', 'Deflation', 'Real-world probability of deflation', probability),
  named('deflationPriced', 'Priced', 'Priced probability of deflation', probability),
  named('expectedInflationPct', 'Expected', 'Expected inflation, % a year', percent),
  named('breakevenPct', 'Breakeven', 'Breakeven inflation, % a year', percent),
  named('riskPremiumBp', 'Premium', 'Inflation risk premium, bp', decimals(0, ' bp')),
  named('volatilityPct', 'Volatility', 'Volatility of inflation, %', percent),
  named('liquidityBp', 'Liquidity', 'TIPS liquidity premium, bp', decimals(0, ' bp')),
  named('floorValue', 'Floor', 'Value of a new floor, per 100', decimals(3)),
  {
    ...named(
      'parSpreadBp',
      '5y par spread',
      'Par spread of seasoned over new TIPS, bp',
      decimals(1, ' bp'),
    ),
    fixed: 'always at 5y',
  },
];

export const BOOK_FIGURE: Figure = {
  ...named('floorValue', 'Book', 'Value of the book’s floors', money),
  id: 'book',
  tick: money,
  fixed: 'in currency, at each bond’s own maturity',
  book: true,
};

export const BOND_FIGURES: readonly Figure[] = [
  named('floorValue', 'Floor', 'Value of the floor, per 100', decimals(3)),
  named('floorProbability', 'Pays', 'Real-world probability that the floor pays', probability),
  named('price', 'Price', 'Clean price, per 100', decimals(3)),
  named('yieldPct', 'Yield', 'Yield, %', decimals(3, '%')),
  named('distanceBp', 'Cheap', 'Yield over the model’s, bp', (value) => signed(value, 1, ' bp')),
];
