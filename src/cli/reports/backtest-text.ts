import type { Backtest, Track } from '../../analysis/backtest/backtest.js';
import { formatDay } from '../../market/dates.js';
import { fixed, formatTable } from '../table.js';

export const SCORE_HEADS = [
  'forecast',
  'weeks',
  'RMSE, %',
  '90% band covers',
  'CRPS, %',
  'Brier score',
];

export const SELECTION_CAVEAT =
  'The printed-CPI forecast was chosen from these on the US history of 2008 to 2025. Picking the best of several flatters it on those years.';

export function titleOf({ model, name }: Track): string {
  return model ? `${model}: ${name}` : name;
}

export function scoreCells(track: Track): string[] {
  const { forecasts, rmsePct, coverage, crpsPct, brier } = track.scores;
  const scores = [
    fixed(rmsePct, 2),
    `${fixed(100 * coverage, 0)}%`,
    fixed(crpsPct, 3),
    fixed(brier, 3),
  ];
  return [titleOf(track), String(forecasts), ...scores];
}

export function tablesOf({ tracks }: Backtest): { main: Track[]; variants: Track[] } {
  return {
    main: tracks.filter(({ kind }) => kind !== 'variant'),
    variants: tracks.filter(({ kind }) => kind === 'variant'),
  };
}

export function introductionOf({ outcomes }: Backtest): string[] {
  const [first, last] = [outcomes[0].day, outcomes[outcomes.length - 1].day];
  const fell = outcomes.filter(({ outcome }) => outcome <= 0).length;
  return [
    `Weekly one-year forecasts of the reference CPI, made from ${formatDay(first)} to ${formatDay(last)}.`,
    `They overlap, so they amount to about ${Math.round(1 + (last - first) / 365)} separate years: small differences mean little.`,
    `The index fell in ${fell} of ${outcomes.length}; ruling deflation out would have a Brier score of ${fixed(fell / outcomes.length, 3)}.`,
  ];
}

/** A sentence for each model with estimates that did not converge. */
export function convergenceWarnings({ runs }: Backtest): string[] {
  return runs.flatMap(({ name, fits }) => {
    const years = fits
      .filter(({ calibration }) => calibration.outcome !== 'converged')
      .map(({ year }) => year);
    return years.length > 0
      ? [`the estimates of ${name} used in ${years.join(', ')} did not converge`]
      : [];
  });
}

export function backtestText(result: Backtest): string {
  const { main, variants } = tablesOf(result);
  const parts = [
    `${introductionOf(result).join('\n')}\n`,
    formatTable(SCORE_HEADS, main.map(scoreCells)),
  ];
  if (variants.length > 0) {
    parts.push(formatTable(SCORE_HEADS.with(0, 'other variants tried'), variants.map(scoreCells)));
    parts.push(`${SELECTION_CAVEAT.replace('. ', '.\n')}\n`);
  }
  return parts.join('\n');
}
