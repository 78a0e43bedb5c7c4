import type { Backtest, ModelRun, Track } from '../../analysis/backtest/backtest.js';
import { LONG_HORIZON_YEARS } from '../../analysis/backtest/forecast-year.js';
import type { NamedSeries } from '../../analysis/dated-series.js';
import { annualPct } from '../../market/units.js';
import {
  convergenceWarnings,
  introductionOf,
  SCORE_HEADS,
  scoreCells,
  SELECTION_CAVEAT,
  tablesOf,
  titleOf,
} from './backtest-text.js';
import { colourOf, type Curve, histogram, INK, timeChart } from './charts.js';
import { type Markup, markup, page } from './html.js';

/** Other people's probabilities, from 0 to 1. */
interface Overlays {
  readonly oneYear: readonly NamedSeries[];
  readonly longPriced: readonly NamedSeries[];
}

type Chart = (title: string, curves: readonly Curve[]) => Markup;
type Line = Omit<Curve, 'colour'>;

export function backtestPage(result: Backtest, overlays: Overlays): string {
  const { runs, outcomes } = result;
  const { main, variants } = tablesOf(result);
  const chart: Chart = (title, curves) =>
    timeChart(title, curves, outcomes[0].day, outcomes[outcomes.length - 1].day);
  const tallest = Math.max(...main.flatMap(({ scores }) => scores.ranks));

  const fell = outcomes.map(({ day, outcome }) => ({ day, low: 0, value: outcome <= 0 ? 100 : 0 }));
  const probabilities = main
    .filter(({ model }) => model !== undefined)
    .map((track) => ({
      name: titleOf(track),
      points: track.weeks.map(({ day, deflation }) => ({ day, value: 100 * deflation })),
    }));
  const longPriced = runs.map(({ name, weeks }) => ({
    name,
    points: weeks.map((week) => ({ day: week.day, value: 100 * week.longPriced })),
  }));

  return page('Backtest of deflation-monitor', [
    markup`<p>${introductionOf(result).join(' ')} Parameters are estimated again at each year's end, on the data up to then.</p>`,
    convergenceWarnings(result).map(
      (warning) => markup`<p><strong>Warning: ${warning}.</strong></p>`,
    ),
    markup`<h2>Scores</h2>${scoreTable(main)}
<p>RMSE judges the central forecast, CRPS the whole distribution, and the Brier score the probability of deflation. Lower is better for all three. The best of each column is in bold.</p>
<h2>Forecasts and what followed</h2><p>Inflation over the next year, by the day of the forecast.</p>`,
    runs.map((run) => markup`<h3>${run.name}</h3>${bandChart(run, result, chart)}`),
    markup`<h2>Probability of deflation over the next year</h2>`,
    chart('One-year probability of deflation', [
      { name: 'the index did fall', colour: INK, points: fell },
      ...coloured([...probabilities, ...overlays.oneYear.map(inPercent)]),
    ]),
    markup`<h2>Priced probability of deflation over ${LONG_HORIZON_YEARS} years</h2><p>Not scored: it holds a risk premium. TIPS yields also hold a liquidity premium, which the models read as deflation risk.</p>`,
    chart(
      'Priced probability of deflation',
      coloured([...longPriced, ...overlays.longPriced.map(inPercent)]),
    ),
    markup`<h2>Where outcomes fell in each forecast</h2><p>The share of outcomes in each tenth of the distribution, lowest on the left. Tall ends mean a forecast too sure of itself.</p>
<div class="tiles">${main.map((track) => histogram(titleOf(track), track.scores.ranks, tallest))}</div>`,
    variants.length > 0
      ? markup`<h2>Other variants tried</h2><p>${SELECTION_CAVEAT}</p>${scoreTable(variants)}`
      : undefined,
  ]);
}

function scoreTable(tracks: readonly Track[]): Markup {
  const losses = tracks.map(({ scores: { rmsePct, coverage, crpsPct, brier } }) => [
    NaN,
    NaN,
    rmsePct,
    Math.abs(coverage - 0.9),
    crpsPct,
    brier,
  ]);
  const isBest = (row: number, column: number): boolean =>
    losses.every((other) => losses[row][column] <= other[column]);
  const rows = tracks.map((track, row) => {
    const cells = scoreCells(track).map((cell, column) =>
      isBest(row, column) ? markup`<td class="best">${cell}</td>` : markup`<td>${cell}</td>`,
    );
    return markup`<tr>${cells}</tr>`;
  });
  const heads = SCORE_HEADS.map((head) => markup`<th>${head}</th>`);
  return markup`<div class="scrolls"><table><thead><tr>${heads}</tr></thead><tbody>${rows}</tbody></table></div>`;
}

function bandChart({ name }: ModelRun, { tracks, outcomes }: Backtest, chart: Chart): Markup {
  const bands = tracks
    .filter(({ model, kind }) => model === name && kind !== 'variant')
    .flatMap(({ name: label, weeks }, i): Curve[] => [
      {
        name: `${label}, 90% band`,
        colour: colourOf(i),
        points: weeks.map(({ day, low, high }) => ({
          day,
          low: annualPct(low),
          value: annualPct(high),
        })),
      },
      {
        name: label,
        colour: colourOf(i),
        points: weeks.map(({ day, centre }) => ({ day, value: annualPct(centre) })),
      },
    ]);
  const points = outcomes.map(({ day, outcome }) => ({ day, value: annualPct(outcome) }));
  return chart(`Forecasts of ${name}`, [...bands, { name: 'outcome', colour: INK, points }]);
}

function inPercent({ name, points }: NamedSeries): Line {
  return { name, points: points.map(({ day, value }) => ({ day, value: 100 * value })) };
}

function coloured(lines: readonly Line[]): Curve[] {
  return lines.map((line, i) => ({ ...line, colour: colourOf(i) }));
}
