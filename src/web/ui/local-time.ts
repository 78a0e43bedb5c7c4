import { formatDay, MS_PER_DAY, parseDay } from '../../market/dates.js';
import { instantIn } from '../../market/time-zone.js';

type Instant = number | string;

const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');

export const addDays = (date: string, days: number): string =>
  formatDay((parseDay(date) ?? 0) + days);

/** 2036-01-15 as Jan 2036. */
export const monthName = (date: string): string =>
  `${MONTHS[Number(date.slice(5, 7)) - 1]} ${date.slice(0, 4)}`;

/** 2036-01-15 as 15 Jan 2036. */
export const dateName = (date: string): string => `${Number(date.slice(8, 10))} ${monthName(date)}`;

/** The server writes dates as 2036-01-15, which a line may break in the middle. */
export const withDateNames = (text: string): string =>
  text.replace(/\b\d{4}-\d\d-\d\d\b/g, dateName);

const byZone = new Map<string, LocalTime>();

/** Times in a market's own zone, so that a close has the same date wherever it is read. */
export class LocalTime {
  private readonly formatter: Intl.DateTimeFormat;

  private constructor(readonly zone: string) {
    this.formatter = new Intl.DateTimeFormat('en-US', {
      timeZone: zone,
      timeZoneName: 'short',
      weekday: 'short',
      year: 'numeric',
      month: '2-digit',
      day: '2-digit',
      hour: '2-digit',
      minute: '2-digit',
      second: '2-digit',
      hourCycle: 'h23',
    });
  }

  /** With no zone, the browser's. */
  static in(zone = Intl.DateTimeFormat().resolvedOptions().timeZone): LocalTime {
    const local = byZone.get(zone) ?? new LocalTime(zone);
    byZone.set(zone, local);
    return local;
  }

  /** 2008-11-21 */
  day(time: Instant): string {
    const { year, month, day } = this.parts(time);
    return `${year}-${month}-${day}`;
  }

  /** The last instant of a date. */
  endOf(date: string): number {
    return instantIn(this.zone, (parseDay(date) ?? 0) + 1, 0) - 1;
  }

  /** 21 Nov 2008 */
  date(time: Instant): string {
    return dateName(this.day(time));
  }

  /** Fri 21 Nov 2008 */
  weekday(time: Instant): string {
    return `${this.parts(time).weekday} ${this.date(time)}`;
  }

  /** 14:45 */
  minute(time: Instant): string {
    const { hour, minute } = this.parts(time);
    return `${hour}:${minute}`;
  }

  dateMinute(time: Instant): string {
    return `${this.date(time)} ${this.minute(time)}`;
  }

  weekdayMinute(time: Instant): string {
    return `${this.weekday(time)} at ${this.minute(time)}`;
  }

  /** 21 Nov 2008 14:45:03 EST */
  stamp(time: Instant): string {
    const { second, timeZoneName } = this.parts(time);
    return `${this.dateMinute(time)}:${second} ${timeZoneName}`;
  }

  /** A label on a time axis, as fine as the gap between labels calls for. */
  tick(time: number, gapMs: number): string {
    const [day, minute] = [this.day(time), this.minute(time)];
    if (gapMs >= 365 * MS_PER_DAY) return day.slice(0, 4);
    if (gapMs >= 28 * MS_PER_DAY) return monthName(day);
    return gapMs >= MS_PER_DAY || minute === '00:00' ? dateName(day).slice(0, -5) : minute;
  }

  private parts(time: Instant): Record<string, string> {
    const parts = this.formatter.formatToParts(new Date(time));
    return Object.fromEntries(parts.map(({ type, value }) => [type, value]));
  }
}
