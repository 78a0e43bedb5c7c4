import { memoised } from '../numerics/memo.js';
import { type Day, firstDayOf, isWeekend, parseDay, weekdayOf, yearOf } from './dates.js';
import { instantIn, msOfDay } from './time-zone.js';

/** The days on which a market trades. */
export interface Calendar {
  isBusinessDay(day: Day): boolean;
  /** When trading stops, in epoch milliseconds, on a day that it stops early. */
  earlyClose(day: Day): number | undefined;
}

interface Year {
  readonly holidays: readonly Day[];
  /** Times of day in New York. */
  readonly earlyCloses: ReadonlyMap<Day, string>;
}

const MONDAY = 0;
const THURSDAY = 3;
const SATURDAY = 5;
const SUNDAY = 6;
const FIRST_JUNETEENTH = 2022;
const REMEMBERED_YEARS = 200;

/** The attacks of 2001, two presidents' funerals and Hurricane Sandy. */
const US_ONE_OFF_CLOSES = [
  '2001-09-11',
  '2001-09-12',
  '2004-06-11',
  '2012-10-30',
  '2018-12-05',
].flatMap((text) => parseDay(text) ?? []);

/** SIFMA's standing recommendations for the US bond market, as they have been since 2009. */
const usBondYear = memoised((year: number): Year => {
  const date = (month: number, day: number): Day => dateIn(year, month, day);
  const goodFriday = easterOf(year) - 2;
  const memorialDay = onOrAfter(date(5, 25), MONDAY);
  const independenceDay = nearestWeekday(date(7, 4));
  const thanksgiving = onOrAfter(date(11, 22), THURSDAY);
  const christmas = nearestWeekday(date(12, 25));
  // The jobs report comes on the month's first Friday, and the market opens for it.
  const opensOnGoodFriday = goodFriday >= date(4, 1) && goodFriday <= date(4, 7);

  const holidays = [
    mondayIfSunday(date(1, 1)),
    onOrAfter(date(1, 15), MONDAY), // Martin Luther King Day
    onOrAfter(date(2, 15), MONDAY), // Presidents' Day
    ...(opensOnGoodFriday ? [] : [goodFriday]),
    memorialDay,
    ...(year >= FIRST_JUNETEENTH ? [nearestWeekday(date(6, 19))] : []),
    independenceDay,
    onOrAfter(date(9, 1), MONDAY), // Labor Day
    onOrAfter(date(10, 8), MONDAY), // Columbus Day
    mondayIfSunday(date(11, 11)), // Veterans Day
    thanksgiving,
    christmas,
    ...US_ONE_OFF_CLOSES,
  ];
  const earlyCloses = new Map<Day, string>([
    opensOnGoodFriday ? [goodFriday, '12:00'] : [goodFriday - 1, '14:00'],
    [weekdayBefore(memorialDay), '14:00'],
    [weekdayBefore(independenceDay), '14:00'],
    [thanksgiving + 1, '14:00'],
    [weekdayBefore(christmas), '14:00'],
    [weekdayBefore(date(12, 31) + 1), '14:00'],
  ]);
  return { holidays, earlyCloses };
}, REMEMBERED_YEARS);

/** The days on which TARGET, the euro's payment system, is shut. */
const targetHolidays = memoised((year: number): Day[] => {
  const easter = easterOf(year);
  const christmas = dateIn(year, 12, 25);
  return [dateIn(year, 1, 1), easter - 2, easter + 1, dateIn(year, 5, 1), christmas, christmas + 1];
}, REMEMBERED_YEARS);

export const CALENDAR_NAMES = ['us-bond', 'target', 'weekdays'] as const;

export const CALENDARS: Record<(typeof CALENDAR_NAMES)[number], Calendar> = {
  'us-bond': {
    isBusinessDay: (day) => !isWeekend(day) && !usBondYear(yearOf(day)).holidays.includes(day),
    earlyClose(day) {
      const time = usBondYear(yearOf(day)).earlyCloses.get(day);
      return time === undefined ? undefined : instantIn('America/New_York', day, msOfDay(time));
    },
  },
  target: {
    isBusinessDay: (day) => !isWeekend(day) && !targetHolidays(yearOf(day)).includes(day),
    earlyClose: () => undefined,
  },
  weekdays: { isBusinessDay: (day) => !isWeekend(day), earlyClose: () => undefined },
};

function dateIn(year: number, month: number, day: number): Day {
  return firstDayOf(12 * year + month - 1) + day - 1;
}

function onOrAfter(day: Day, weekday: number): Day {
  return day + ((weekday + 7 - weekdayOf(day)) % 7);
}

function mondayIfSunday(day: Day): Day {
  return weekdayOf(day) === SUNDAY ? day + 1 : day;
}

function nearestWeekday(day: Day): Day {
  return weekdayOf(day) === SATURDAY ? day - 1 : mondayIfSunday(day);
}

function weekdayBefore(day: Day): Day {
  return isWeekend(day - 1) ? weekdayBefore(day - 1) : day - 1;
}

/** Easter Sunday by Gauss's rule, for 1900 to 2099. */
function easterOf(year: number): Day {
  const moon = (19 * (year % 19) + 24) % 30;
  const toSunday = (2 * (year % 4) + 4 * (year % 7) + 6 * moon + 5) % 7;
  const weekEarly = toSunday === 6 && (moon === 29 || (moon === 28 && year % 19 > 10));
  return dateIn(year, 3, 22 + moon + toSunday - (weekEarly ? 7 : 0));
}
