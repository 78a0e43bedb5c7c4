import { expect, it } from 'vitest';
import { formatFigures } from '../../src/cli/reports/figures-table.js';

it('keeps each quantile in its row where a horizon lacks one', () => {
  const quantile = (probability, pct) => ({ probability, pct, pctPriced: pct });
  const horizons = [
    { years: 1, below: [], quantiles: [quantile(0.5, 2)] },
    { years: 5, below: [], quantiles: [quantile(0.01, -3), quantile(0.5, 1)] },
  ];
  const table = formatFigures({ horizons });
  expect(table).toMatch(/^0.01 quantile % +- +-3.00$/m);
  expect(table).toMatch(/^0.5 quantile % +2.00 +1.00$/m);
});
