import type { HistoryFigure } from '../../http/history-format.js';
import { fixed, percent, probability } from '../format.js';

export interface FigureName {
  readonly id: HistoryFigure;
  readonly label: string;
  readonly hint: string;
  readonly format: (value: number | undefined) => string;
}

/** The figures on which models are compared, now and through time. */
export const FIGURES: readonly FigureName[] = [
  {
    id: 'deflation',
    label: 'Deflation',
    hint: 'Real-world probability of deflation',
    format: probability,
  },
  {
    id: 'deflationPriced',
    label: 'Priced',
    hint: 'Priced probability of deflation',
    format: probability,
  },
  {
    id: 'expectedInflationPct',
    label: 'Expected',
    hint: 'Expected inflation, % a year',
    format: percent,
  },
  {
    id: 'breakevenPct',
    label: 'Breakeven',
    hint: 'Breakeven inflation, % a year',
    format: percent,
  },
  {
    id: 'riskPremiumBp',
    label: 'Premium',
    hint: 'Inflation risk premium, bp',
    format: (value) => fixed(value, 0, ' bp'),
  },
  {
    id: 'floorValue',
    label: 'Floor',
    hint: 'Value of a new floor, per 100',
    format: (value) => fixed(value, 3),
  },
  {
    id: 'parSpreadBp',
    label: 'Par spread',
    hint: 'Five-year par spread, seasoned less new TIPS, bp',
    format: (value) => fixed(value, 1, ' bp'),
  },
];
