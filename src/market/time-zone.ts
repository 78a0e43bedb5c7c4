import { type Day, MS_PER_DAY } from './dates.js';

const clocks = new Map<string, Intl.DateTimeFormat>();

function clockIn(timeZone: string): Intl.DateTimeFormat {
  let clock = clocks.get(timeZone);
  if (!clock) {
    clock = new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
    clocks.set(timeZone, clock);
  }
  return clock;
}

export function isTimeZone(name: string): boolean {
  try {
    clockIn(name);
    return true;
  } catch {
    return false;
  }
}

/** Milliseconds by which the zone's clocks are ahead of UTC at an instant. */
export function zoneOffset(timeZone: string, time: number): number {
  const parts = /GMT([+-])(\d\d):(\d\d)/.exec(clockIn(timeZone).format(time));
  if (!parts) return 0;
  return (parts[1] === '-' ? -60_000 : 60_000) * (60 * Number(parts[2]) + Number(parts[3]));
}

/** The instant at which the zone's clocks show a date and a time of day. */
export function instantIn(timeZone: string, day: Day, msOfDay: number): number {
  const shown = day * MS_PER_DAY + msOfDay;
  return shown - zoneOffset(timeZone, shown - zoneOffset(timeZone, shown));
}

/** Reads HH:MM as milliseconds since midnight. */
export function msOfDay(clockTime: string): number {
  return 60_000 * (60 * Number(clockTime.slice(0, 2)) + Number(clockTime.slice(3, 5)));
}
