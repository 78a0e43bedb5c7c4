import uPlot from 'uplot';
import type { BondRow, BondsResponse } from '../../http/bonds-format.js';
import { colourOf, type View } from '../data/view.js';
import { Chart, legendKey, type Line } from '../ui/chart.js';
import { byId, type Child, h } from '../ui/dom.js';
import { counted, fixed, plain, signed } from '../ui/format.js';
import { aside, title } from '../ui/panel.js';
import { bondName } from './columns.js';

/** Under a year a TIPS's yield swings with the season by whole points, and would flatten the plot. */
const SCALED_FROM_YEARS = 1;
const MARGIN_PCT = 0.15;

const chart = new Chart('curve', 'Quoted yields against the model’s par curve');

/** Real and nominal yields are never on one plot. */
export function showCurve(
  kind: BondRow['kind'],
  answer: BondsResponse | undefined,
  view: View,
  remarks: Child[],
): void {
  const { curve = [], bonds = [], fittedYears = Infinity } = answer ?? {};
  const par = curve.flatMap(({ years, realParPct, nominalParPct }) => {
    const pct = kind === 'tips' ? realParPct : nominalParPct;
    return pct === undefined ? [] : { years, pct };
  });
  // Bonds that mature together are set a hair apart, since a plot holds one point for each x.
  const quoted = bonds.flatMap((row, index) =>
    row.kind === kind && row.quote
      ? { row, years: row.years + (index + 1) * 1e-7, pct: row.quote.yieldPct }
      : [],
  );
  const scaled = [...par, ...quoted]
    .filter(({ years }) => kind !== 'tips' || years >= SCALED_FROM_YEARS)
    .map(({ pct }) => pct);
  const range: [number, number] =
    scaled.length > 0
      ? [Math.min(...scaled) - MARGIN_PCT, Math.max(...scaled) + MARGIN_PCT]
      : [0, 1];
  const inScale = quoted.filter(({ pct }) => pct >= range[0] && pct <= range[1]);
  const offScale = quoted.length - inScale.length;
  const lastFitted = par.findLast(({ years }) => years <= fittedYears)?.years ?? 0;

  const colour = colourOf(view.focus.monitor, view);
  const parts: { name: string; line: Line; points: { years: number; pct: number }[] }[] = [
    {
      name: 'Model’s par curve',
      line: { colour, width: 2 },
      points: par.filter(({ years }) => years <= fittedYears),
    },
    {
      name: 'Curve beyond the fit',
      line: { colour, width: 1.5, dashed: true },
      points: par.filter(({ years }) => years >= lastFitted),
    },
    {
      name: 'Model, for the same bond',
      line: { colour, width: 0, dots: 'small' },
      points: inScale.map(({ row, years }) => ({ years, pct: row.quote?.modelYieldPct ?? NaN })),
    },
    {
      name: 'Quoted',
      line: { colour: 'plain', width: 0, dots: 'solid' },
      points: inScale.filter(({ row }) => !row.beyondFit),
    },
    {
      name: 'Quoted, beyond the fit',
      line: { colour: 'muted', width: 0, dots: 'hollow' },
      points: inScale.filter(({ row }) => row.beyondFit),
    },
  ];
  const drawn = parts.filter(({ line, points }) => points.length > (line.dots ? 0 : 1));
  const longest = Math.max(1, ...[...par, ...quoted].map(({ years }) => years));
  byId('curve').classList.toggle('bare', answer !== undefined && drawn.length === 0);

  chart.draw(
    [
      h(
        'header',
        {},
        title(kind === 'tips' ? 'Real yields' : 'Nominal yields'),
        aside(offScale > 0 && `${counted(offScale, 'short bond')} off the scale`),
      ),
      ...remarks,
    ],
    {
      lines: drawn.map(({ line }) => line),
      x: { tick: (years) => `${plain(years)}y`, range: () => [0, longest + 0.3] },
      y: { tick: (pct) => `${plain(pct)}%`, range: () => range },
      data:
        drawn.length > 0
          ? uPlot.join(
              drawn.map(({ points }) => [
                points.map(({ years }) => years),
                points.map(({ pct }) => pct),
              ]),
            )
          : [[]],
      legend: (x) => {
        const row = quoted.find(({ years }) => years === x)?.row;
        const onCurve = par.find(({ years }) => years === x);
        if (row?.quote) {
          const { yieldPct, distanceBp } = row.quote;
          return [
            legendKey(
              parts[2].line,
              bondName(row),
              h('b', {}, fixed(yieldPct, 3, '%')),
              ` ${signed(distanceBp, 1)} bp to the model`,
            ),
          ];
        }
        if (onCurve)
          return [
            legendKey(
              { colour },
              `Par yield at ${plain(onCurve.years)}y`,
              h('b', {}, fixed(onCurve.pct, 3, '%')),
            ),
          ];
        return drawn.map(({ line, name }) => legendKey(line, name));
      },
    },
  );
}
