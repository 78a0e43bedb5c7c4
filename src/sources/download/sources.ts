import { z } from 'zod';
import { type Day, firstDayOf, formatDay, isWeekend, monthOf } from '../../market/dates.js';
import { messageOf, validated } from '../../market/input-error.js';
import { isMissing } from '../files/cells/numbers.js';
import { delimitedGrid } from '../files/open/delimited.js';
import type { Grid } from '../files/open/grid.js';
import { gridOfRecords, jsonGrid } from '../files/open/json.js';
import {
  CPI,
  type Dataset,
  NOMINAL_FITTED,
  NOMINAL_PAR,
  REAL_FITTED,
  REAL_PAR,
  type Records,
  TIPS,
} from './datasets.js';
import { Refused, type Request } from './request.js';

/** Asks for one answer, with time-outs and retries. */
export type Get = <Result>(request: Request<Result>) => Promise<Result>;
/** Reads a table as rows of the dataset, or throws if it is not fit to keep. */
export type Check = (grid: Grid) => Records;

/** A piece of a dataset that is fetched, checked and stored together. */
export interface Part {
  readonly label: string;
  /** Whether a row's key falls in this part. */
  readonly covers: (key: string) => boolean;
  readonly fetch: (get: Get, check: Check) => Promise<Records>;
}

export interface Source {
  readonly dataset: Dataset;
  /** What is still to be fetched, newest first. */
  readonly parts: (cached: Records, firstYear: number, today: Day) => Part[];
}

const ANSWER = 'the answer';
/** The most that the BLS gives in one answer without a registration key. */
const BLS_YEARS = 10;
const FISCAL_PAGE_SIZE = 100;
const MOST_FISCAL_PAGES = 100;
/** A new year's file may be empty for this many days. */
const NEW_YEAR_DAYS = 5;

const yearOf = (day: Day): number => Math.floor(monthOf(day) / 12);

/** The Treasury's XML feed, which gives a year in one answer. Unlike CSV, it shows when it is cut short. */
function treasury(dataset: Dataset, data: string): Source {
  const partOf = (year: number, today: Day): Part => ({
    label: String(year),
    covers: (date) => date.startsWith(`${year}-`),
    fetch: (get, check) =>
      get({
        url: new URL(
          `https://home.treasury.gov/resource-center/data-chart-center/interest-rates/pages/xml?data=${data}&field_tdr_date_value=${year}`,
        ),
        read: async (text) => {
          const isNewYear = today - firstDayOf(12 * year) < NEW_YEAR_DAYS;
          if (isNewYear && !text.includes('<entry')) return new Map();
          const { xmlGrid } = await import('../files/open/xml.js');
          return check(xmlGrid(ANSWER, text));
        },
      }),
  });
  return {
    dataset,
    parts: (cached, firstYear, today) =>
      Array.from({ length: yearOf(today) - firstYear + 1 }, (_, back) => yearOf(today) - back)
        .filter((year) => year === yearOf(today) || !cached.has(lastWeekdayOf(year)))
        .map((year) => partOf(year, today)),
  };
}

function lastWeekdayOf(year: number): string {
  let day = firstDayOf(12 * (year + 1)) - 1;
  while (isWeekend(day)) day--;
  return formatDay(day);
}

const bls: Source = {
  dataset: CPI,
  parts: (cached, firstYear, today) => {
    // The reference CPI lags by three months, and a missing month is filled from the twelve before it.
    const earliest = firstYear - 2;
    const parts: Part[] = [];
    for (let last = yearOf(today); last >= earliest; last -= BLS_YEARS) {
      const first = Math.max(earliest, last - BLS_YEARS + 1);
      if (parts.length > 0 && cached.has(`${first}-01`) && cached.has(`${last}-12`)) continue;
      parts.push({
        label: `${first} to ${last}`,
        covers: (month) => month >= `${first}-01` && month <= `${last}-12`,
        fetch: (get, check) =>
          get({
            url: new URL('https://api.bls.gov/publicAPI/v1/timeseries/data/'),
            body: { seriesid: ['CUUR0000SA0'], startyear: String(first), endyear: String(last) },
            read: (text) => check(blsGrid(text)),
          }),
      });
    }
    return parts;
  },
};

function blsGrid(text: string): Grid {
  try {
    return jsonGrid(ANSWER, text);
  } catch (error) {
    // It allows 25 requests a day, so asking again would only use more of them.
    throw text.includes('REQUEST_NOT_PROCESSED') ? new Refused(messageOf(error)) : error;
  }
}

const fiscalCell = z.union([z.string(), z.number()]).nullable();
const fiscalPageSchema = z.object({
  // Picked here: asked for some fields only, the service adds up the rows that then look alike.
  data: z.array(
    z.object({
      cusip: fiscalCell,
      interest_rate: fiscalCell,
      maturity_date: fiscalCell,
      dated_date: fiscalCell,
      ref_cpi_on_dated_date: fiscalCell,
    }),
  ),
  meta: z.object({ 'total-count': z.int(), 'total-pages': z.int().max(MOST_FISCAL_PAGES) }),
});

async function fiscalPages(get: Get, check: Check): Promise<Records> {
  const records: z.output<typeof fiscalPageSchema>['data'] = [];
  for (let page = 1; ; page++) {
    const url = new URL(
      'https://api.fiscaldata.treasury.gov/services/api/fiscal_service/v1/accounting/od/tips_cpi_data_summary',
    );
    url.search = new URLSearchParams({
      sort: 'cusip',
      'page[size]': String(FISCAL_PAGE_SIZE),
      'page[number]': String(page),
    }).toString();
    const { data, meta } = await get({
      url,
      read: (text) => validated(fiscalPageSchema, JSON.parse(text), ANSWER),
    });
    records.push(...data.slice(0, FISCAL_PAGE_SIZE));
    if (page < meta['total-pages']) continue;
    if (records.length !== meta['total-count']) {
      throw new Error(`the pages hold ${records.length} bonds of ${meta['total-count']}`);
    }
    // A bond may be announced before the CPI of its dated date is out.
    const indexed = records.filter((record) => !isMissing(String(record.ref_cpi_on_dated_date)));
    return check(gridOfRecords(ANSWER, indexed));
  }
}

function whole(dataset: Dataset, fetch: Part['fetch']): Source {
  return { dataset, parts: () => [{ label: '', covers: () => true, fetch }] };
}

function federalReserve(dataset: Dataset, paper: string): Source {
  const url = new URL(`https://www.federalreserve.gov/data/yield-curve-tables/${paper}.csv`);
  return whole(dataset, (get, check) =>
    get({ url, read: (text) => check(delimitedGrid(ANSWER, text)) }),
  );
}

export const SOURCES: readonly Source[] = [
  treasury(NOMINAL_PAR, 'daily_treasury_yield_curve'),
  treasury(REAL_PAR, 'daily_treasury_real_yield_curve'),
  bls,
  whole(TIPS, fiscalPages),
];

export const FITTED_SOURCES: readonly Source[] = [
  federalReserve(NOMINAL_FITTED, 'feds200628'),
  federalReserve(REAL_FITTED, 'feds200805'),
];
