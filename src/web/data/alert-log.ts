import { alertIdentity } from '../../http/history-format.js';
import type { Alert } from '../../monitor/alerts/alert.js';
import type { AlertBoard, AlertLogEntry, AlertLogPage } from '../../monitor/alerts/board.js';
import { apiUrl, type Failure, Remote, request } from './remote.js';

export type Firing = AlertBoard['firing'][number];

const PAGE_LIMIT = 1_000;
/** After this many live entries the log is fetched again, since the server bounds its own. */
const LIVE_ENTRIES = 5_000;

interface Log {
  readonly market: string;
  /** By identity, oldest first. */
  readonly entries: Map<string, AlertLogEntry>;
  readonly dropped: number;
}

function identityOf(entry: AlertLogEntry): string {
  return entry.type === 'alert' ? alertIdentity(entry.data) : JSON.stringify(entry.data);
}

/** Names one firing of an alert, from when it is raised until it resolves. */
const firingOf = ({ id, since }: Pick<Alert, 'id' | 'since'>): string => `${id} ${since}`;

/** One market's whole alert log: fetched once, then extended by the stream. */
export class AlertLog {
  private readonly remote: Remote<string, Log>;
  private meanwhile?: AlertLogEntry[];
  private liveEntries = 0;

  constructor(changed: () => void) {
    this.remote = new Remote((market) => this.load(market), changed);
  }

  get isLoaded(): boolean {
    return this.remote.answer !== undefined;
  }

  get failure(): Failure | undefined {
    return this.remote.failure;
  }

  /** How many older entries the server no longer holds. */
  get dropped(): number {
    return this.remote.answer?.dropped ?? 0;
  }

  follow(market: string): this {
    this.remote.ask(market, String(Math.floor(this.liveEntries / LIVE_ENTRIES)));
    return this;
  }

  invalidate(): void {
    this.remote.invalidate();
  }

  add(entry: AlertLogEntry): void {
    this.liveEntries++;
    this.meanwhile?.push(entry);
    if (this.remote.answer) append(this.remote.answer, entry);
  }

  /** Oldest first, in the server's order: actions go by the clock and alerts by the market's time. */
  entries(): AlertLogEntry[] {
    return [...(this.remote.answer?.entries.values() ?? [])];
  }

  alerts(): Alert[] {
    return this.entries().flatMap((entry) => (entry.type === 'alert' ? entry.data : []));
  }

  /** A stream that runs late may still call an alert firing whose resolution is in the log. */
  withoutResolved(firing: readonly Firing[]): Firing[] {
    if (firing.length === 0) return [];
    const resolved = this.alerts().filter(({ state }) => state === 'resolved');
    const over = new Set(resolved.map(firingOf));
    return firing.filter(({ alert }) => !over.has(firingOf(alert)));
  }

  firingAt(time: number): Firing[] {
    const last = new Map<string, Alert>();
    for (const alert of this.alerts())
      if (Date.parse(alert.time) <= time) last.set(alert.id, alert);
    return [...last.values()].filter(({ state }) => state === 'firing').map((alert) => ({ alert }));
  }

  private async load(market: string): Promise<Log> {
    const meanwhile: AlertLogEntry[] = (this.meanwhile = []);
    try {
      const pages: AlertLogPage[] = [];
      do {
        const before = pages.at(-1)?.next;
        pages.push(await request(apiUrl('alerts/log', { market, limit: PAGE_LIMIT, before })));
      } while (pages.at(-1)?.next !== undefined);
      const log: Log = { market, entries: new Map(), dropped: pages[0].dropped ?? 0 };
      const fetched = pages.flatMap(({ entries }) => entries).reverse();
      for (const entry of [...fetched, ...meanwhile]) append(log, entry);
      return log;
    } finally {
      if (this.meanwhile === meanwhile) this.meanwhile = undefined;
    }
  }
}

/** An entry that comes again keeps its place. */
function append({ market, entries }: Log, entry: AlertLogEntry): void {
  if (entry.data.market === market) entries.set(identityOf(entry), entry);
}
