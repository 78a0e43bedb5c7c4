import type { Grid } from '../../analysis/what-if/grid-format.js';
import type { BondsResponse } from '../../http/bonds-format.js';
import type { Reading } from '../../monitor/reading.js';
import { addDays } from '../ui/local-time.js';
import { AlertLog, type Firing } from './alert-log.js';
import { Connection, type StreamMessage } from './connection.js';
import { Live } from './live.js';
import { apiUrl, HttpError, Remote, request } from './remote.js';
import { Timeline } from './timeline.js';
import { newestTime, type View } from './view.js';

const BONDS_REFRESH_MS = 1_000;
/** A grid prices the whole book many times over. */
const GRID_REFRESH_MS = 15_000;
const SEVERITIES = ['critical', 'warning', 'info'];

interface CloseQuestion {
  readonly monitors: readonly string[];
  readonly asOf: string;
}

/** A monitor that has no close by that date is left out. */
async function fetchCloses({ monitors, asOf }: CloseQuestion): Promise<Reading[]> {
  const closes = monitors.map((monitor) =>
    request<Reading>(apiUrl('readings', { monitor, asOf })).catch((error: unknown) => {
      if (error instanceof HttpError && error.status === 404) return error;
      throw error;
    }),
  );
  const answers = await Promise.all(closes);
  if (answers[0] instanceof HttpError && answers.every((one) => one instanceof HttpError))
    throw answers[0];
  return answers.flatMap((one) => (one instanceof HttpError ? [] : one));
}

/** All that the page knows of the server: the stream, and what the open tab has asked for. */
export class Store {
  readonly live = new Live();
  readonly connection: Connection;
  readonly timeline: Timeline;
  readonly alertLog: AlertLog;
  readonly pastCloses: Remote<CloseQuestion, Reading[]>;
  readonly previousCloses: Remote<CloseQuestion, Reading[]>;
  readonly bonds: Remote<string, BondsResponse>;
  readonly grid: Remote<string, Grid>;
  private readonly readingCounts = new Map<string, number>();
  /** The date that `pastCloses` was last asked for. */
  private askedAsOf = '';

  constructor(changed: () => void, heard: (message: StreamMessage) => void) {
    this.timeline = new Timeline(changed);
    this.alertLog = new AlertLog(changed);
    this.pastCloses = new Remote(fetchCloses, changed);
    this.previousCloses = new Remote(fetchCloses, changed);
    this.bonds = new Remote((url) => request(url), changed, BONDS_REFRESH_MS);
    this.grid = new Remote((url) => request(url), changed, GRID_REFRESH_MS);
    this.connection = new Connection({
      opened: () => {
        this.live.clear();
        for (const held of [this.timeline, this.alertLog]) held.invalidate();
        this.forgetCloses();
        changed();
      },
      received: (message) => {
        this.take(message);
        heard(message);
        changed();
      },
      polled: (status, askedAt) => this.live.expect(status, askedAt, Date.now()),
      changed,
    });
  }

  /** In the order of the configuration. */
  markets(): string[] {
    const configured = this.connection.status?.markets.map(({ market }) => market) ?? [];
    return [...new Set([...configured, ...this.live.markets()])];
  }

  /** Changes with each new reading in view. A sequence would not do: a reload prices one again. */
  versionOf({ focus, asOf }: View): string {
    return asOf ?? String(this.readingCounts.get(focus.monitor));
  }

  /** Each monitor's last close on or before a date. Empty until they have come. */
  closesBy(asOf: string, monitors: readonly string[]): Reading[] {
    this.askedAsOf = asOf;
    return this.pastCloses.ask({ monitors, asOf }).answer ?? [];
  }

  /** The close that the focus has changed since. */
  previousClose({ focus, asOf }: View): Reading | undefined {
    const streamed = asOf === undefined && this.live.closeBefore(focus);
    if (streamed) return streamed;
    const question = { monitors: [focus.monitor], asOf: addDays(focus.step, -1) };
    return this.previousCloses.ask(question).answer?.[0];
  }

  /** In any market, the gravest first. */
  firingNow(): Firing[] {
    return gravestFirst(this.alertLog.withoutResolved(this.live.firing()));
  }

  /** At the view's close if it is of the past. Undefined until the log has come. */
  firingIn(view: View | undefined): Firing[] | undefined {
    if (view?.asOf === undefined) return this.firingNow();
    if (!this.alertLog.follow(view.focus.market).isLoaded) return undefined;
    return gravestFirst(this.alertLog.firingAt(newestTime(view.readings)));
  }

  private take(message: StreamMessage): void {
    if (message.type === 'reading') this.takeReading(message.data);
    else if (message.type === 'board') this.live.boards.set(message.data.market, message.data);
    else this.alertLog.add(message);
    if (message.type === 'alert') this.live.addAlert(message.data);
  }

  private takeReading(reading: Reading): void {
    const { market, monitor, epoch, final, step, revision } = reading;
    const last = this.live.readings(market).find((one) => one.monitor === monitor);
    if (last && last.epoch !== epoch) this.timeline.invalidate();
    // A screen as of today shows yesterday's close only until today's comes.
    if (revision || (final && step <= this.askedAsOf)) this.forgetCloses();
    this.live.addReading(reading, Date.now());
    this.timeline.add(reading);
    this.readingCounts.set(monitor, (this.readingCounts.get(monitor) ?? 0) + 1);
  }

  private forgetCloses(): void {
    for (const held of [this.pastCloses, this.previousCloses, this.bonds, this.grid])
      held.invalidate();
  }
}

function gravestFirst(firing: Firing[]): Firing[] {
  const rank = ({ alert }: Firing): number => SEVERITIES.indexOf(alert.severity);
  return firing.sort((a, b) => rank(a) - rank(b) || b.alert.since.localeCompare(a.alert.since));
}
