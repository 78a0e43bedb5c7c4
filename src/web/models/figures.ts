import type { ForwardFigures, HorizonFigures, ThresholdFigures } from '../../pricing/figures.js';
import { h } from '../ui/dom.js';
import {
  fixed,
  marked,
  MISSING,
  percent,
  plain,
  probability,
  signedMoney,
  tenor,
} from '../ui/format.js';
import { numberColumn, table, textColumn } from '../ui/table.js';
import type { View } from '../data/view.js';
import { aside, fact, hidePanel, monitorName, showPanel, title } from '../ui/panel.js';

type Entry = [label: string, text: string];

/** A ratio of two vanishing probabilities says nothing. */
const LARGEST_RATIO = 1000;

function entriesOf(horizon: HorizonFigures): Map<string, string> {
  const { below, above = [], quantiles = [], options = [], printedCpi, deflationRatio } = horizon;
  const beyond =
    (sign: string) =>
    (threshold: ThresholdFigures): Entry[] => [
      [`Inflation ${sign} ${plain(threshold.pct)}%`, probability(threshold.probability)],
      [
        `Inflation ${sign} ${plain(threshold.pct)}%, priced`,
        probability(threshold.probabilityPriced),
      ],
    ];
  const entries: Entry[] = [
    ['Deflation', probability(horizon.deflation)],
    ['Deflation, priced', probability(horizon.deflationPriced)],
    ['Deflation, options market', probability(horizon.marketDeflationPriced)],
    [
      'Priced ÷ real-world',
      (deflationRatio ?? 0) > LARGEST_RATIO ? `>${LARGEST_RATIO}` : fixed(deflationRatio, 2),
    ],
    ...below.flatMap(beyond('≤')),
    ...above.flatMap(beyond('>')),
    ['Expected inflation', percent(horizon.expectedInflationPct)],
    ['Breakeven', percent(horizon.breakevenPct)],
    ['Risk premium, bp', fixed(horizon.riskPremiumBp, 0)],
    ['Volatility', percent(horizon.volatilityPct)],
    ['Volatility, options market', percent(horizon.marketVolatilityPct)],
    ['TIPS liquidity, bp', fixed(horizon.liquidityBp, 0)],
    ...quantiles.map((one): Entry => [
      `${plain(100 * one.probability)}% quantile`,
      percent(one.pct),
    ]),
    ['Printed CPI: deflation', probability(printedCpi?.deflation)],
    ['Printed CPI: 5% quantile', percent(printedCpi?.lowPct)],
    ['Printed CPI: 95% quantile', percent(printedCpi?.highPct)],
    ['Floor, per 100', fixed(horizon.floorValue, 3)],
    ['Floor, forward', fixed(horizon.floorForward, 3)],
    ...options.flatMap(({ strikePct, capForwardBp, floorForwardBp }): Entry[] => [
      [`${plain(strikePct)}% cap, forward bp`, fixed(capForwardBp, 1)],
      [`${plain(strikePct)}% floor, forward bp`, fixed(floorForwardBp, 1)],
    ]),
    ['Nominal zero yield', percent(horizon.nominalZeroPct)],
    ['Real zero yield', percent(horizon.realZeroPct)],
    ['Nominal par yield', percent(horizon.nominalParPct)],
    ['Real par yield', percent(horizon.realParPct)],
  ];
  return new Map(entries);
}

export function showFigures(view: View): void {
  const horizons = view.focus.horizons.map((horizon) => ({ horizon, entries: entriesOf(horizon) }));
  const labels = [...new Set(horizons.flatMap(({ entries }) => [...entries.keys()]))].filter(
    (label) => horizons.some(({ entries }) => (entries.get(label) ?? MISSING) !== MISSING),
  );
  const columns = horizons.map(({ horizon, entries }) => ({
    ...textColumn(
      marked(tenor(horizon.years), horizon.extrapolated),
      (label: string) => entries.get(label) ?? MISSING,
    ),
    isText: false,
  }));
  showPanel(
    'figures',
    [title('Every figure, by horizon'), aside(monitorName(view.focus.monitor, view))],
    table(labels, [textColumn('Figure', String), ...columns], { label: 'Figures by horizon' }),
  );
}

export function showForwards(view: View): void {
  const { forwards = [] } = view.focus;
  if (forwards.length === 0) return hidePanel('forwards');
  showPanel(
    'forwards',
    [title('Forward inflation'), aside(monitorName(view.focus.monitor, view))],
    table<ForwardFigures>(
      forwards,
      [
        textColumn('Period', ({ startYears, years }) => tenor(startYears) + tenor(years)),
        numberColumn('Expected', (one) => one.expectedInflationPct, percent),
        numberColumn('Breakeven', (one) => one.breakevenPct, percent),
        numberColumn(
          'Premium',
          (one) => one.riskPremiumBp,
          (value) => fixed(value, 0, ' bp'),
        ),
      ],
      { label: 'Forward inflation' },
    ),
  );
}

export function showFactors(view: View): void {
  const { perBpFactor = [], factors = [] } = view.focus.book ?? {};
  if (perBpFactor.length === 0) return hidePanel('factors');
  showPanel(
    'factors',
    [
      title('The book by factor'),
      aside(monitorName(view.focus.monitor, view), ' for 1 bp more of each'),
    ],
    h('dl', {}, ...perBpFactor.map((change, index) => fact(factors[index], signedMoney(change)))),
  );
}
