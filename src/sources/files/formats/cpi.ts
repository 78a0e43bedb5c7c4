import { isImplausibleMove } from '../../../market/cpi-history.js';
import { formatDay, formatMonth, monthOf } from '../../../market/dates.js';
import { InputError, quoted } from '../../../market/input-error.js';
import type { MarketTerms } from '../../../market/market.js';
import type { CpiMonth } from '../../../market/reference-data.js';
import { couldBeRelease } from '../cells/date-spellings.js';
import { parseNumber, provenMark } from '../cells/numbers.js';
import { type Contents, type Context, type FoundCpi, mapFlag } from '../contents.js';
import { type Table, textOfRow } from '../table.js';
import { allCells, type Series, type Stamps } from './series.js';

type Signs = readonly (readonly [RegExp, string])[];

const ADJUSTED = [
  /(?<!not |non[ -]?|un)seas(onally|\.)[ -]adj(?!usted\W+no\b)|[([,] ?s\.?a\.?[)\]]|\bCPI\S*,? SA\b/i,
  'is seasonally adjusted',
] as const;
const NOT_ALL_ITEMS = [
  /\bcore\b|(less|ex(cl\w*)?\.?) (food|energy|shelter|medical)/i,
  'leaves out items such as food or energy',
] as const;
/** Words that show a series to be another than the one that a market's contracts follow. */
const OTHER_SERIES: Record<MarketTerms['index'], { signs: Signs; wanted: string }> = {
  'us-cpi-u': {
    signs: [
      ADJUSTED,
      NOT_ALL_ITEMS,
      [/(?<!not |un|non-?)chained|C-CPI|SUUR\d/i, 'is the chained index'],
      [/CPI-W|wage earners/i, 'is the index for wage earners'],
      [
        /\b(HICP|harmoni[sz]ed|PCE|personal consumption|[PR]PI|producer price|CPI-U-RS)\b/i,
        'is another price index',
      ],
      [
        /\b(?!1982|1984)(19|20)\d\d(-\d\d(\d\d)?|[: ]?[MQ]\d\d?)? ?= ?100|\bbase (year|period)\W+(?!1982)\d{4}|\brebased\b/i,
        'is on another base than 1982-84=100',
      ],
    ],
    wanted: 'TIPS follow CPI-U for all items, not seasonally adjusted; get CPIAUCNS or CUUR0000SA0',
  },
  'euro-hicpxt': {
    signs: [
      ADJUSTED,
      NOT_ALL_ITEMS,
      [
        /incl\w*\.? tobacco|^(?![^]*(tobacco|xt))[^]*(all[- ]items|overall index)/i,
        'includes tobacco',
      ],
    ],
    wanted: 'euro swaps follow the HICP excluding tobacco, not seasonally adjusted',
  },
  other: { signs: [ADJUSTED], wanted: 'contracts follow the unadjusted index' },
};

/** From January 2026 Eurostat publishes the HICP with this year's mean as 100. */
const HICP_BASE_YEAR = 2025;
/** Two series that agree this closely are on one base. */
const SAME_BASE = 0.02;

/** Reads index levels by month. Every floor hangs on them, so a bad one stops the reading. */
export function readCpiSeries(
  table: Table,
  series: Series<'cpi'>,
  stamps: Stamps,
  context: Context,
): void {
  const { found, market, hints } = context;
  const { index = market.terms.index } = series.meaning;
  if (market.terms.index !== 'other' && index !== market.terms.index) {
    found.notes.push(
      `${table.grid.name}: ${series.name} is left out, since it is not the index of market ${market.name}`,
    );
    return;
  }
  refuseOtherSeries(table, series, index);
  const mark = provenMark(allCells([series])) ?? hints.decimalMark;
  const months: FoundCpi[] = [];
  for (const row of series.rows) {
    const stamp = stamps.get(row);
    const cell = series.cellsOf(row).at(0);
    if (!stamp || cell === undefined) continue;
    const place = table.place(row);
    if (stamp.period === 'quarter') throw new InputError(`${place}: the CPI must be monthly`);
    const month = monthOf(stamp.day);
    if (couldBeRelease(stamp.day)) {
      throw new InputError(
        `${place}: ${formatDay(stamp.day)} could be the day on which the CPI of ${formatMonth(month - 1)} came out; date each figure by the month that it measures, as YYYY-MM`,
      );
    }
    const value = cell.endsWith('%') ? undefined : parseNumber(cell, mark);
    if (value === undefined || value < 1 || value > 1e6) {
      throw new InputError(
        `${place}: ${quoted(cell)} is not an index level, such as 216.573; leave the cell empty if the month is missing`,
      );
    }
    months.push({ month, value, place });
  }
  if (months.length > 0) found.cpi.push({ index, months });
}

/** One value for each month, in order and on one base. */
export function checkedCpi({ cpi }: Contents, note?: (text: string) => void): CpiMonth[] {
  const all = cpi.map(({ months }) => months.toSorted((a, b) => a.month - b.month));
  const isHicp = cpi.some(({ index }) => index === 'euro-hicpxt');
  const months: CpiMonth[] = [];
  let last: FoundCpi | undefined;
  for (const next of (isHicp ? onNewestBase(all, note) : all.flat()).sort(
    (a, b) => a.month - b.month,
  )) {
    const { month, value, place } = next;
    if (last?.month === month) {
      if (last.value === value) continue;
      throw new InputError(
        `${place}: the CPI of ${formatMonth(month)} is ${value}, but ${last.value} at ${last.place}; it needs one figure for each month, with its year in full`,
      );
    }
    if (last && month - last.month <= 2 && isImplausibleMove(last.value, value)) {
      const link = isHicp
        ? `. To join two bases, give months on both, or all of ${HICP_BASE_YEAR} on the old one`
        : '';
      throw new InputError(
        `${place}: the CPI goes from ${last.value} to ${value} in a month; it must be index levels on one base, not rates of inflation${link}`,
      );
    }
    months.push({ month, value });
    last = next;
  }
  return months;
}

function refuseOtherSeries(table: Table, series: Series<'cpi'>, index: MarketTerms['index']): void {
  if (table.names.isMapped(series.name)) return;
  const { signs, wanted } = OTHER_SERIES[index];
  const around = [table.titleText, ...table.remarks.slice(0, 20).map(textOfRow)].join('\n');
  // A publisher's own id says more than a title, which may cover other columns too.
  const text = series.meaning.index ? series.header : `${series.header}\n${around}`;
  const sign = signs.find(([pattern]) => pattern.test(text));
  if (!sign) return;
  throw new InputError(
    `${table.grid.name}: its title says that it ${sign[1]}, but ${wanted}, or use it all the same with ${mapFlag(series.name, 'cpi')}`,
  );
}

/** Joins HICP series on several bases: by the last month that they share, or by the base year's mean. */
function onNewestBase(all: readonly FoundCpi[][], note?: (text: string) => void): FoundCpi[] {
  const end = (run: FoundCpi[]): FoundCpi => run[run.length - 1];
  // Prices rise, so of two runs that end together the lower is on the newer base.
  const [newest, ...older] = all
    .flatMap(runsOnOneBase)
    .sort((a, b) => end(b).month - end(a).month || end(a).value - end(b).value);
  let joined = newest;
  for (const run of older) {
    const known = new Map(joined.map(({ month, value }) => [month, value]));
    const factor = linkFactor(run, known);
    if (Math.abs(factor - 1) < SAME_BASE) {
      joined = joined.concat(run);
      continue;
    }
    const added = run.filter(({ month }) => !known.has(month));
    joined = joined.concat(
      added.map((one) => ({ ...one, value: Number((one.value * factor).toFixed(4)) })),
    );
    if (added.length === 0) continue;
    note?.(
      `${end(added).place}: the HICP to ${formatMonth(end(added).month)} is on an older base, and is multiplied by ${factor.toFixed(6)} to join the newer`,
    );
  }
  return joined;
}

/** Cuts a series where it was rebased. */
function runsOnOneBase(months: FoundCpi[]): FoundCpi[][] {
  const at = months.findIndex(
    ({ month, value }, index) =>
      index > 0 &&
      month === 12 * (HICP_BASE_YEAR + 1) &&
      isImplausibleMove(months[index - 1].value, value),
  );
  return at < 0 ? [months] : [months.slice(0, at), months.slice(at)];
}

/** What puts a run on the base of the months known so far. It is 1 where nothing shows another. */
function linkFactor(run: readonly FoundCpi[], known: ReadonlyMap<number, number>): number {
  const shared = run.findLast(({ month }) => known.has(month));
  if (shared) return (known.get(shared.month) ?? NaN) / shared.value;
  const baseYear = run.filter(({ month }) => Math.floor(month / 12) === HICP_BASE_YEAR);
  const january = known.get(12 * (HICP_BASE_YEAR + 1));
  if (baseYear.length !== 12 || january === undefined) return 1;
  if (!isImplausibleMove(baseYear[11].value, january)) return 1;
  return 1200 / baseYear.reduce((sum, { value }) => sum + value, 0);
}
