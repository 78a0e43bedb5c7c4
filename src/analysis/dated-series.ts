import type { Day } from '../market/dates.js';

/** A user's series, oldest first. A month or a quarter is dated by its first day. */
export interface NamedSeries {
  readonly name: string;
  readonly period: 'day' | 'month' | 'quarter';
  readonly points: readonly { readonly day: Day; readonly value: number }[];
}
