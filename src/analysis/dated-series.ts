import { type Day, monthOf } from '../market/dates.js';

/** A user's series, oldest first. A month or a quarter is dated by its first day. */
export interface NamedSeries {
  readonly name: string;
  readonly period: 'day' | 'month' | 'quarter';
  readonly points: readonly { readonly day: Day; readonly value: number }[];
}

/** FRED dates a quarter by its first day, so its quarterly series are read as monthly ones with gaps. */
export function frequencyOf({ period, points }: NamedSeries): NamedSeries['period'] {
  return period === 'month' && points.every(({ day }) => monthOf(day) % 3 === 0)
    ? 'quarter'
    : period;
}
