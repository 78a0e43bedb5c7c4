import type { InstrumentFit } from '../../analysis/fit-by-tenor.js';
import { fixed, formatTable } from '../table.js';
import { csvLine } from '../../analysis/csv.js';

const COLUMNS = ['instrument', 'kind', 'steps', 'meanErrorBp', 'rmseBp'] as const;

export function fitTable(fits: readonly InstrumentFit[]): string {
  const rows = fits.map(({ instrument, steps, meanErrorBp, rmseBp }) => [
    instrument,
    String(steps),
    fixed(meanErrorBp, 2),
    fixed(rmseBp, 2),
  ]);
  const unit = fits.some(({ kind }) => kind === 'option')
    ? ' Those of options are in annualised volatility.'
    : '';
  const table = formatTable(['instrument', 'steps', 'mean error bp', 'RMSE bp'], rows);
  return `${table}An error is the quote less the model.${unit}\n`;
}

export function fitCsv(fits: readonly InstrumentFit[]): string {
  return [COLUMNS, ...fits.map((fit) => COLUMNS.map((key) => fit[key]))].map(csvLine).join('');
}
