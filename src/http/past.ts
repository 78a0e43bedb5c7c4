import type { Grid } from '../analysis/what-if/grid-format.js';
import { gridOf, scenarioPricer } from '../analysis/what-if/grid.js';
import { Repricer } from '../analysis/what-if/repricer.js';
import type { Shock } from '../analysis/what-if/what-if.js';
import { quoted } from '../market/input-error.js';
import { type MarketData, marketDataOf } from '../monitor/market-data.js';
import type { Reading } from '../monitor/reading.js';
import { Refusal } from './replies.js';
import { bondScreen } from './bond-screen.js';
import type { BondsResponse } from './bonds-format.js';
import { figureOf, type HistoryQuery, isQuoteFigure } from './history-format.js';
import type { History } from './history.js';
import { Jobs } from './jobs.js';
import type { MonitorHistory, Point } from './monitor-history.js';
import type { MarketSetup } from './status.js';

const REMEMBERED_SERIES = 32;

interface ReadingQuery {
  readonly monitor?: string;
  readonly asOf?: string;
}

/** One figure of one reading, to every digit. */
export interface Row {
  readonly point: Point;
  readonly value: number | undefined;
  readonly healthy: boolean;
}

/** Answers the routes that need whole past readings, and prices again what was not stored. */
export class Past {
  private readonly markets = new Map<string, MarketData>();
  private readonly repricers = new Map<string, Repricer>();
  /** By monitor and figure, then by close. A restated close is a new point, so is priced afresh. */
  private readonly rows = new Map<string, WeakMap<Point, Row>>();
  private readonly jobs = new Jobs();

  /** `isCaughtUp` is false while closes that have happened may be still to reach the history. */
  constructor(
    private readonly history: History,
    private readonly isCaughtUp: () => boolean,
  ) {}

  describe(setup: MarketSetup): void {
    const data = setup.data ?? marketDataOf(setup.market, setup.reference);
    this.markets.set(setup.market.name, data);
    for (const one of setup.monitors)
      this.repricers.set(one.settings.name, new Repricer(one, data, setup.outdated));
    this.rows.clear();
  }

  /** Ends the jobs under way. */
  close(): void {
    this.jobs.stop();
  }

  dataOf(market: string | undefined): MarketData {
    const [first] = this.markets.keys();
    const found = this.markets.get(market ?? first);
    if (found) return found;
    throw new Refusal(404, `There is no market named ${quoted(market)}.`);
  }

  /** The last final reading on or before a date, or with no date the newest reading. */
  reading({ monitor, asOf }: ReadingQuery): Reading {
    const [leading] = this.repricers.keys();
    const held = this.history.monitor(monitor ?? leading);
    this.history.refuseIfElsewhere(held);
    if (asOf === undefined) return held.latest;
    const name = held.latest.monitor;
    const closes = held.closesIn({});
    const close = closes.findLast(({ step }) => step <= asOf);
    if (close === closes.at(-1) && close?.step !== asOf && !this.isCaughtUp()) {
      throw new Refusal(503, `${name} is not ready, and has not yet reached ${asOf}.`);
    }
    if (!close) {
      const first = closes.length > 0 ? `its first is of ${closes[0].step}` : 'it has none yet';
      throw new Refusal(404, `${name} has no close by ${asOf}: ${first}.`);
    }
    const reading = held.readingAt(close);
    if (reading) return this.repricers.get(name)?.whole(reading) ?? reading;
    throw new Refusal(404, `An earlier release kept only the chart of ${name} on ${close.step}.`);
  }

  bonds(query: ReadingQuery): BondsResponse {
    const reading = this.reading(query);
    const closes = this.history.monitor(reading.monitor).closesIn({ to: reading.step });
    const lastQuoted = reading.quotedBonds ? reading : closes.findLast((one) => one.quotesBonds);
    return bondScreen(reading, this.repricerOf(reading), lastQuoted?.step);
  }

  async grid(query: ReadingQuery, shocks: readonly Shock[]): Promise<Grid> {
    const reading = this.reading(query);
    const repricer = this.repricerOf(reading);
    if (!reading.book) throw new Refusal(404, `${reading.monitor} has no book: give it positions.`);
    if (!repricer.fits(reading)) {
      throw new Refusal(
        404,
        `That close was made with ${reading.model}, which no longer runs here.`,
      );
    }
    const price = scenarioPricer(repricer.valuationOf(reading), reading);
    return gridOf(reading, await this.jobs.map(shocks, price));
  }

  /** A figure at each close in the range, and in the newest reading if that is provisional. */
  async exactRows(held: MonitorHistory, query: HistoryQuery): Promise<Row[]> {
    const { figure, years, cusip, book } = query;
    const { latest } = held;
    this.history.refuseIfElsewhere(held);
    const provisional = held.provisionalIn(query).map((point) => rowOf(point, latest, query));
    const isMark = book || (cusip !== undefined && !isQuoteFigure(figure));
    const marked = isMark ? this.repricers.get(latest.monitor)?.marksOf(cusip) : undefined;

    const key = JSON.stringify([latest.monitor, figure, years, cusip, book]);
    if (!this.rows.has(key) && this.rows.size >= REMEMBERED_SERIES) this.rows.clear();
    const known = this.rows.get(key) ?? new WeakMap<Point, Row>();
    this.rows.set(key, known);
    const closes = await this.jobs.map(held.closesIn(query), (point) => {
      let row = known.get(point);
      if (row) return row;
      const reading = held.readingAt(point);
      row = rowOf(point, reading && (marked?.(reading) ?? reading), query);
      known.set(point, row);
      return row;
    });
    return [...closes, ...provisional].filter(({ value }) => value !== undefined);
  }

  knowsBond(cusip: string): boolean {
    return [...this.markets.values()].some(
      (data) => data.bonds.has(cusip) || data.positions?.some((one) => one.cusip === cusip),
    );
  }

  private repricerOf({ monitor }: Reading): Repricer {
    const repricer = this.repricers.get(monitor);
    if (repricer) return repricer;
    throw new Refusal(404, `${monitor} no longer runs here, so its readings cannot be priced.`);
  }
}

function rowOf(point: Point, reading: Reading | undefined, query: HistoryQuery): Row {
  if (!reading) return { point, value: undefined, healthy: false };
  const { cusip, book, figure } = query;
  const isBookable =
    cusip === undefined
      ? !book || reading.book?.bookable !== false
      : isQuoteFigure(figure) || !reading.bonds?.find((bond) => bond.cusip === cusip)?.indicative;
  const healthy = reading.health.status === 'ok' && isBookable;
  return { point, value: figureOf(reading, query), healthy };
}
