import { z } from 'zod';
import { csvLine } from '../analysis/csv.js';
import { combinationsOf, gridCsv } from '../analysis/what-if/grid.js';
import { LARGEST_SHOCKS, type Shock } from '../analysis/what-if/what-if.js';
import { InputError, quoted, validated } from '../market/input-error.js';
import { json, Refusal, type Reply } from './replies.js';
import {
  BOND_FIGURES,
  BOOK_FIGURES,
  HISTORY_FIGURES,
  type HistoryFigure,
  type HistoryQuery,
  QUOTE_FIGURES,
} from './history-format.js';
import type { History } from './history.js';
import { addPoint, emptySeries } from './monitor-history.js';
import type { Past, Row } from './past.js';
import { referenceResponse } from './reference-format.js';

const date = z.iso.date('write a date such as 2008-11-21').optional();
const format = z.enum(['json', 'csv']).default('json');
const readingQuery = z.object({ monitor: z.string().optional(), asOf: date });

const historyQuery = z.object({
  market: z.string().optional(),
  monitor: z.string().optional(),
  figure: z.string().optional(),
  years: z.coerce.number().positive().optional(),
  cusip: z.string().toUpperCase().optional(),
  book: z.stringbool({ truthy: ['true', '1', ''] }).default(false),
  from: date,
  to: date,
  format,
});

function shockList(name: keyof Shock): z.ZodOptional<z.ZodType<number[], string>> {
  const most = LARGEST_SHOCKS[name];
  const isShock = (text: string): boolean => text.trim() !== '' && Math.abs(Number(text)) <= most;
  return z
    .string()
    .refine(
      (text) => text.split(',').every(isShock),
      `list numbers from -${most} to ${most}, with commas`,
    )
    .transform((text) => text.split(',').map(Number))
    .optional();
}

const gridQuery = readingQuery.extend({
  nominalBp: shockList('nominalBp'),
  realBp: shockList('realBp'),
  breakevenBp: shockList('breakevenBp'),
  cpiPct: shockList('cpiPct'),
  volatilityBp: shockList('volatilityBp'),
  format,
});

/** A route's parameters. One that is misspelt or repeated would silently change the question. */
export function queryOf<Schema extends z.ZodObject>(
  schema: Schema,
  { pathname, searchParams }: URL,
): z.output<Schema> {
  const names = Object.keys(schema.shape).filter((name) => name !== 'token');
  for (const name of searchParams.keys()) {
    if (name !== 'token' && !names.includes(name)) {
      const hint = name === 'asOf' ? ' For a past close, use /api/readings.' : '';
      throw new InputError(
        `${pathname} has no parameter ${quoted(name)}; it takes ${names.join(', ') || 'none'}.${hint}`,
      );
    }
    if (searchParams.getAll(name).length > 1)
      throw new InputError(`${pathname}: ${name} is given twice`);
  }
  return validated(schema, Object.fromEntries(searchParams), pathname);
}

export const NO_PARAMETERS = z.object({});

type Query = (url: URL, sources: { history: History; past: Past }) => Reply | Promise<Reply>;

/** The routes that ask about readings, present or past. */
export const QUERIES = new Map<string, Query>([
  [
    '/api/latest',
    (url, { history }) => {
      queryOf(NO_PARAMETERS, url);
      return json({ schema: 1, ...history.latest() });
    },
  ],
  ['/api/readings', (url, { past }) => json(past.reading(queryOf(readingQuery, url)))],
  ['/api/history', answerHistory],
  ['/api/bonds', (url, { past }) => json(past.bonds(queryOf(readingQuery, url)))],
  [
    '/api/grid',
    async (url, { past }) => {
      const query = queryOf(gridQuery, url);
      const grid = await past.grid(query, combinationsOf(query));
      return query.format === 'csv' ? csv('grid', gridCsv(grid)) : json(grid);
    },
  ],
  [
    '/api/reference',
    (url, { past }) => {
      const { market } = queryOf(historyQuery.pick({ market: true }), url);
      return json(referenceResponse(past.dataOf(market)));
    },
  ],
]);

async function answerHistory(
  url: URL,
  { history, past }: { history: History; past: Past },
): Promise<Reply> {
  const given = queryOf(historyQuery, url);
  const query = resolveHistoryQuery(given);
  const { cusip, book } = query;
  if (cusip !== undefined && !past.knowsBond(cusip)) {
    throw new Refusal(404, `${quoted(cusip)} is not in the list of bonds.`);
  }
  if (given.format === 'json' && cusip === undefined && !book) return json(history.answer(query));

  const all = new Map<string, Row[]>();
  for (const held of history.monitorsFor(query)) {
    all.set(held.latest.monitor, await past.exactRows(held, query));
  }
  if (given.format === 'csv') return csv('history', historyCsv(all, query));
  const series = [...all].map(([monitor, rows]) => {
    const one = emptySeries(monitor);
    for (const { point, value = NaN, healthy } of rows) addPoint(one, point, value, healthy);
    return one;
  });
  return json({ schema: 1, series, alerts: history.alertsFor(query) });
}

function resolveHistoryQuery({
  figure: name,
  years,
  ...rest
}: z.output<typeof historyQuery>): HistoryQuery {
  const { book, cusip, from, to } = rest;
  const ofBond: readonly HistoryFigure[] = book
    ? BOOK_FIGURES
    : [...BOND_FIGURES, ...QUOTE_FIGURES];
  const isOfHorizon = !book && cusip === undefined;
  const figures = isOfHorizon ? HISTORY_FIGURES : ofBond;
  const figure = name === undefined ? figures[0] : figures.find((one) => one === name);
  const refuse = (why: string): InputError => new InputError(`/api/history: ${why}`);
  if (!figure) throw refuse(`figure is ${quoted(name)}; use one of ${figures.join(', ')}`);
  if (years !== undefined && !isOfHorizon)
    throw refuse('years is for a horizon, not a bond or the book');
  if (from !== undefined && to !== undefined && to < from) throw refuse('from is after to');
  return { ...rest, figure, years: years ?? 1 };
}

function historyCsv(all: ReadonlyMap<string, readonly Row[]>, query: HistoryQuery): string {
  const { figure, years, cusip, book } = query;
  const isOfHorizon = !book && cusip === undefined && figure !== 'parSpreadBp';
  const subject = Object.entries({ cusip, years: isOfHorizon ? years : undefined }).filter(
    ([, value]) => value !== undefined,
  );
  const head = ['monitor', 'step', 'time', 'final', 'revision', 'healthy'];
  const rows = [...all].flatMap(([monitor, ofMonitor]) =>
    ofMonitor.map(({ point: { step, time, final, revision }, healthy, value }) => [
      ...[monitor, step, new Date(time).toISOString(), final, revision, healthy],
      ...subject.map(([, cell]) => cell),
      value,
    ]),
  );
  return [[...head, ...subject.map(([name]) => name), figure], ...rows].map(csvLine).join('');
}

function csv(name: string, body: string): Reply {
  const headers = { 'content-disposition': `attachment; filename="${name}.csv"` };
  return { status: 200, type: 'text/csv', body, headers };
}
