import { z } from 'zod';
import type { AlertLogEntry, AlertLogPage } from '../monitor/alerts/board.js';
import { alertIdentity } from './history-format.js';

/** Beyond this many, the entries that came first are dropped. */
export const ALERT_LOG_ENTRIES = 20_000;
const LARGEST_PAGE = 1_000;

export const alertLogQuerySchema = z.strictObject({
  token: z.string().optional(),
  market: z.string().optional(),
  from: z.iso.date().optional(),
  to: z.iso.date().optional(),
  limit: z.coerce.number().int().min(1).max(LARGEST_PAGE).default(100),
  before: z
    .string()
    .regex(/^-?\d{1,15}_\d{1,15}$/, 'give the "next" of an earlier page')
    .optional(),
});
type AlertLogQuery = z.output<typeof alertLogQuerySchema>;

interface Place {
  readonly time: number;
  /** Orders entries of the same time. */
  readonly serial: number;
}

const newestFirst = (a: Place, b: Place): number => b.time - a.time || b.serial - a.serial;

/** Alerts and what operators did about them. Pages stay in step while new entries come. */
export class AlertLog {
  private readonly held = new Map<string, Place & { entry: AlertLogEntry }>();
  private added = 0;

  /** An entry that is delivered again keeps its place. */
  add(entry: AlertLogEntry): void {
    const identity = identityOf(entry);
    const serial = this.held.get(identity)?.serial ?? this.added++;
    this.held.set(identity, { entry, serial, time: Date.parse(entry.data.time) });
    if (this.held.size <= ALERT_LOG_ENTRIES) return;
    const [first] = this.held.keys();
    this.held.delete(first);
  }

  page({ market, from = '', to = '9999', limit, before }: AlertLogQuery): AlertLogPage {
    const matching = [...this.held.values()]
      .filter(({ entry }) => entry.data.market === (market ?? entry.data.market))
      .filter(({ entry }) => from <= dateOf(entry) && dateOf(entry) <= to)
      .sort(newestFirst);
    const [time, serial] = before?.split('_').map(Number) ?? [Infinity, 0];
    const older = matching.filter((place) => newestFirst(place, { time, serial }) > 0);
    const last = older.length > limit ? older[limit - 1] : undefined;
    return {
      schema: 1,
      entries: older.slice(0, limit).map(({ entry }) => entry),
      total: matching.length,
      dropped: this.added - this.held.size || undefined,
      next: last && `${last.time}_${last.serial}`,
    };
  }
}

function identityOf({ type, data }: AlertLogEntry): string {
  return type === 'alert'
    ? alertIdentity(data)
    : [data.action, data.market, data.rule, 'id' in data ? data.id : '', data.time].join(' ');
}

function dateOf({ type, data }: AlertLogEntry): string {
  return (type === 'alert' ? data.step : undefined) ?? data.time.slice(0, 10);
}
