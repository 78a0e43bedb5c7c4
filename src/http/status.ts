import { z } from 'zod';
import { CURVE_NAMES } from '../market/curve.js';
import type { Market } from '../market/market.js';
import type { ReferenceData } from '../market/reference-data.js';
import type { MarketData } from '../monitor/market-data.js';
import type { Output } from '../monitor/output.js';
import type { Reading } from '../monitor/reading.js';
import type { Rejection } from '../monitor/rejection.js';
import type { MonitorDefinition } from '../monitor/reporter.js';

const marketStatusSchema = z.object({
  market: z.string(),
  timeZone: z.string(),
  session: z.object({
    open: z.boolean().describe('Whether the market is trading now, by the real clock'),
    lastClose: z.iso.datetime().describe('When the last trading day ended'),
    opens: z.iso.datetime().describe('When this session opened, or the next one will'),
  }),
  monitors: z
    .array(
      z.object({
        monitor: z.string(),
        model: z.string(),
        cadence: z.enum(['day', 'week']),
        epoch: z.string().optional(),
        sequence: z.int().optional().describe('Of the newest reading sent to the stream'),
      }),
    )
    .describe('In the order of the configuration'),
  notices: z
    .array(
      z.object({
        code: z.enum(['no-readings', 'no-bond-list', 'standing-by']),
        message: z.string(),
      }),
    )
    .describe('Why figures are missing, and what to do about it'),
});

export const statusSchema = z.object({
  schema: z.literal(1),
  ready: z.object({ ok: z.boolean(), detail: z.string() }).describe('As /readyz gives it'),
  markets: z.array(marketStatusSchema),
});
export type Status = z.infer<typeof statusSchema>;
export type MarketStatus = z.infer<typeof marketStatusSchema>;
type Notice = MarketStatus['notices'][number];

/** What the service has set up for one market. */
export interface MarketSetup {
  readonly market: Market;
  readonly monitors: readonly MonitorDefinition[];
  readonly reference: ReferenceData;
  /** The running monitors' own, which has the CPI that came as ticks too. */
  readonly data?: MarketData;
  /** The epochs of the warm-up, once the bonds or positions are no longer those that it priced. */
  readonly outdated?: readonly string[];
  /** Present if the market warms up on files. */
  readonly history?: object;
}

interface Refusals {
  readonly count: number;
  readonly last: Rejection;
}

const STANDING_BY: Notice = {
  code: 'standing-by',
  message: 'Another process has this market, and its page has the figures.',
};

/** Answers /api/status: what a reader of the stream cannot tell from the readings alone. */
export class StatusBoard {
  private readonly setups = new Map<string, MarketSetup>();
  private readonly newest = new Map<string, Reading>();
  private readonly streamed = new Map<string, Reading>();
  /** By market, or '' for input too broken to name one; then by code. */
  private readonly refusals = new Map<string, Map<Rejection['code'], Refusals>>();

  describe(setup: MarketSetup): void {
    this.setups.set(setup.market.name, setup);
  }

  add(output: Output, live: boolean): void {
    if (output.type === 'reading') {
      this.newest.set(output.data.monitor, output.data);
      if (live) this.streamed.set(output.data.monitor, output.data);
      else this.streamed.delete(output.data.monitor);
    } else if (output.type === 'rejected') {
      const { market = '', code } = output.data;
      const byCode = this.refusals.get(market) ?? new Map<Rejection['code'], Refusals>();
      byCode.set(code, { count: (byCode.get(code)?.count ?? 0) + 1, last: output.data });
      // A broken feed can name any number of markets.
      if (market === '' || this.setups.has(market)) this.refusals.set(market, byCode);
    }
  }

  answer(ready: Status['ready'], now: number, elsewhere: readonly string[] = []): Status {
    const markets = [...this.setups.values()].map((setup) => ({
      market: setup.market.name,
      timeZone: setup.market.terms.timeZone,
      session: sessionOf(setup.market, now),
      monitors: setup.monitors.map(({ settings: { name }, model }) => {
        const { epoch, sequence } = this.streamed.get(name) ?? {};
        return { monitor: name, model: model.id, cadence: model.cadence, epoch, sequence };
      }),
      // Until the service is ready, a missing reading may only be late.
      notices: elsewhere.includes(setup.market.name)
        ? [STANDING_BY]
        : [...(ready.ok ? this.readingNotices(setup) : []), ...this.bondNotices(setup)],
    }));
    return { schema: 1, ready, markets };
  }

  private readingNotices({ market, monitors, history }: MarketSetup): Notice[] {
    const idle = monitors.filter(({ settings }) => !this.newest.has(settings.name));
    if (idle.length === 0) return [];
    const names = idle.map(({ settings }) => settings.name).join(', ');
    const needs = new Set(idle.flatMap(({ model }) => model.needs.map((one) => CURVE_NAMES[one])));
    const [worst] = [market.name, '']
      .flatMap((name) => [...(this.refusals.get(name)?.values() ?? [])])
      .sort((a, b) => b.count - a.count);
    const sentences = [
      history
        ? `The history has no quote that ${names} can use.`
        : `No usable quote has reached ${names} yet.`,
      needs.size > 0 && `Needed: ${[...needs].join(', ')}.`,
      worst &&
        `${worst.count} refused as ${worst.last.code}; the last was ${worst.last.place}: ${worst.last.reason}`,
    ];
    return [{ code: 'no-readings', message: sentences.filter(Boolean).join(' ') }];
  }

  private bondNotices({ market, reference }: MarketSetup): Notice[] {
    if (reference.bonds.some(({ kind }) => kind === 'tips')) return [];
    const prices = this.refusals.get(market.name)?.get('unknown-bond')?.count;
    const effects = [
      reference.positions?.length && 'the positions cannot be valued',
      prices && `${prices} bond ${prices === 1 ? 'quote was' : 'quotes were'} refused`,
    ].filter(Boolean);
    if (effects.length === 0) return [];
    const message = `There is no list of TIPS, so ${effects.join(' and ')}. Give one with --bonds, or as markets.${market.name}.bonds.`;
    return [{ code: 'no-bond-list', message }];
  }
}

/** A market has no opening time of its own. This gives 08:00 to 17:00 in New York. */
const SESSION_MS = 9 * 3_600_000;

function sessionOf(market: Market, now: number): MarketStatus['session'] {
  const next = market.tradingDayOf(now);
  let last = next - 1;
  while (!market.trades(last)) last--;
  const opens = market.closeOf(next) - SESSION_MS;
  const iso = (time: number): string => new Date(time).toISOString();
  return { open: now >= opens, lastClose: iso(market.endOf(last)), opens: iso(opens) };
}
