import type { Reading } from '../../monitor/reading.js';
import type { HorizonFigures } from '../../pricing/figures.js';
import type { Store } from '../data/store.js';
import { indexAt, type Point } from '../data/timeline.js';
import { horizonOf, isHealthy, optionsMarketAt, standingOf, type View } from '../data/view.js';
import { choice, link } from '../ui/address.js';
import { byId, h, show, svg } from '../ui/dom.js';
import {
  counted,
  decimals,
  difference,
  directionOf,
  marked,
  percent,
  points,
  probability,
  tenor,
} from '../ui/format.js';
import { monthName } from '../ui/local-time.js';
import { failureNote, healthTag, note, title } from '../ui/panel.js';
import { numberColumn, table, textColumn } from '../ui/table.js';
import { showTrend } from './trend.js';

/** A rank among fewer closes than this says nothing. */
const FEWEST_CLOSES = 20;

const NO_CLOSE = 'No earlier close to compare with';

const horizonWords = (years: number): string =>
  years < 1
    ? counted(Math.round(12 * years), 'month')
    : years === 1
      ? 'one year'
      : `${years} years`;

export function showHeadline(view: View, previous: Reading | undefined, store: Store): void {
  const { timeline } = store;
  const { focus, years, local } = view;
  const horizon = horizonOf(focus, years);
  const all = timeline
    .follow({ market: focus.market, figure: 'deflation', years })
    .pointsOf(focus.monitor);
  const past = all.slice(0, indexAt(all, Date.parse(focus.time)) + 1);
  const change = difference(horizon?.deflation, horizonOf(previous, years)?.deflation);

  show(
    byId('answer'),
    title(marked(`Probability of deflation over ${horizonWords(years)}`, horizon?.extrapolated)),
    note(
      standingOf(focus, view),
      focus.partial && ', quotes still to come',
      ' ',
      !isHealthy(focus, view.readings) && healthTag(focus, view),
    ),
    h('strong', { class: 'big' }, probability(horizon?.deflation)),
    h(
      'p',
      { class: 'change' },
      ...(previous && change !== undefined
        ? [
            h('b', { class: directionOf(change) }, `${points(change)} points`),
            ' since the close of ',
            h('time', {}, local.date(previous.time)),
          ]
        : [previous ? NO_CLOSE : whyNoClose(store)]),
    ),
    timeline.isLoaded && rank(past, horizon?.deflation, view),
  );
  showTrend(view, past, failureNote('History', timeline.failure));
  show(byId('by-horizon'), horizonTable(view, previous));
}

function whyNoClose({ previousCloses: { failure } }: Store): string {
  if (!failure) return 'Loading the last close';
  return failure.retryAt === Infinity ? NO_CLOSE : 'The last close could not be loaded';
}

/** Where the figure stands among the model's own earlier closes. */
function rank(
  past: readonly Point[],
  value: number | undefined,
  { focus, local }: View,
): HTMLElement {
  const closes = past.filter(({ final, time }) => final && time < Date.parse(focus.time));
  if (value === undefined || closes.length < FEWEST_CLOSES) {
    return h('div', { class: 'rank' }, note(`Too few closes to rank it: ${closes.length}`));
  }
  const lower = closes.filter((close) => close.value < value).length;
  const share = lower / closes.length;
  const peak = closes.reduce((high, close) => (close.value > high.value ? close : high));
  const since = `since ${monthName(local.day(closes[0].time))}`;
  // Rounding down keeps "100%" for a true record.
  const words =
    lower === closes.length
      ? [h('b', {}, 'Higher than every close'), ` ${since}`]
      : ['Higher than ', h('b', {}, `${Math.floor(100 * share)}%`), ` of closes ${since}`];
  const at = `${(100 * share).toFixed(1)}%`;
  return h(
    'div',
    { class: 'rank' },
    h('p', {}, ...words),
    svg(
      'svg',
      { class: 'bar', 'aria-hidden': 'true' },
      svg('rect', { class: 'track', y: 3, width: '100%', height: 4, rx: 2 }),
      svg('rect', { class: 'series-0 wash', y: 3, width: at, height: 4, rx: 2 }),
      svg('circle', { class: 'series-0', cx: at, cy: 5, r: 5 }),
    ),
    note(
      `${lower === closes.length ? 'Previous high' : 'Highest close'} ${probability(peak.value)}, on `,
      link({ asOf: local.day(peak.time) }, local.date(peak.time)),
    ),
  );
}

function horizonTable(view: View, previous: Reading | undefined): HTMLElement {
  const { focus, years } = view;
  const change = (one: HorizonFigures): number | undefined =>
    difference(one.deflation, horizonOf(previous, one.years)?.deflation);
  return table<HorizonFigures>(
    focus.horizons,
    [
      textColumn('Horizon', (one) => tenor(one.years), {
        cell: (one) =>
          choice(
            { years: String(one.years) },
            { pressed: one.years === years },
            marked(tenor(one.years), one.extrapolated),
          ),
      }),
      numberColumn('Deflation', (one) => one.deflation, probability, {
        hint: 'Real-world probability',
      }),
      numberColumn('Change', change, points, { hint: 'Points since the last close', minor: true }),
      numberColumn('Priced', (one) => one.deflationPriced, probability, {
        hint: 'The probability that market prices imply, risk premiums included',
      }),
      numberColumn(
        'Options',
        (one) => optionsMarketAt(view, one.years)?.marketDeflationPriced,
        probability,
        {
          hint: 'Priced probability, read off quoted caps and floors with no model',
          minor: true,
        },
      ),
      numberColumn('Expected', (one) => one.expectedInflationPct, percent, {
        hint: 'Expected inflation a year',
        minor: true,
      }),
      numberColumn('Breakeven', (one) => one.breakevenPct, percent),
      numberColumn('TIPS liquidity', (one) => one.liquidityBp, decimals(0, ' bp'), { minor: true }),
      numberColumn('New floor', (one) => one.floorValue, decimals(3), {
        hint: 'Value of a new floor, per 100',
        minor: true,
      }),
    ],
    { label: 'Figures by horizon', rowClass: (one) => one.years === years && 'chosen' },
  );
}
