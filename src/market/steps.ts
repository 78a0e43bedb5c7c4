import { type Day, isWeekend, weekdayOf } from './dates.js';

/** How time is cut into steps. A step is named by its last day. */
export interface StepCalendar {
  stepOf(day: Day): Day;
  /** How many steps lie after `from`, up to and including `to`. */
  stepsBetween(from: Day, to: Day): number;
}

const WEDNESDAY = 2;

function weekdaysUpTo(step: Day): number {
  return 5 * Math.floor((step + 3) / 7) + weekdayOf(step);
}

export const STEP_CALENDARS = {
  day: {
    stepOf: (day) => (isWeekend(day) ? day + 7 - weekdayOf(day) : day),
    stepsBetween: (from, to) => weekdaysUpTo(to) - weekdaysUpTo(from),
  },
  week: {
    stepOf: (day) => day + ((WEDNESDAY + 7 - weekdayOf(day)) % 7),
    stepsBetween: (from, to) => Math.round((to - from) / 7),
  },
} as const satisfies Record<string, StepCalendar>;

export type Cadence = keyof typeof STEP_CALENDARS;
