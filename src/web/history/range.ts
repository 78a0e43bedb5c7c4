import { MS_PER_DAY } from '../../market/dates.js';
import { choice, type Choices, chosen, chosenDate, group, signButton } from '../ui/address.js';
import type { LocalTime } from '../ui/local-time.js';

export type Range = readonly [from: number, to: number];

const SPANS = Object.entries({ '1D': 1, '1M': 31, '1Y': 366, '5Y': 1827, All: Infinity }).map(
  ([label, days]) => ({
    id: label.toLowerCase(),
    label,
    days,
  }),
);
const DEFAULT_SPAN = SPANS[2];
const MS_PER_MINUTE = 60_000;
const SHORTEST_MS = 10 * MS_PER_MINUTE;
/** Shown on each side of a date that is gone to. */
const MARGIN_MS = 92 * MS_PER_DAY;

export const UNZOOMED: Choices = { from: '', to: '', events: '' };

export function zoomTo(from: number, to: number): Choices {
  const pad = Math.max(0, SHORTEST_MS - (to - from)) / 2;
  const minute = (time: number): string => `${new Date(time).toISOString().slice(0, 16)}Z`;
  return { ...UNZOOMED, from: minute(from - pad), to: minute(to + pad + MS_PER_MINUTE - 1) };
}

/** Scales a range about a time that keeps its place, and stays within all that there is. */
export function zoomBy(
  factor: number,
  [from, to]: Range,
  whole: Range,
  about = (from + to) / 2,
): Choices {
  return zoomTo(
    Math.max(whole[0], about - factor * (about - from)),
    Math.min(whole[1], about + factor * (to - about)),
  );
}

export const goTo = (date: string): Choices => ({ ...UNZOOMED, span: '', day: date });

/** What was dragged; else the months round a date that was gone to; else the span up to `end`. */
export function rangeOf(
  whole: Range,
  end: number,
  local: LocalTime,
): { range: Range; span?: string } {
  const [from, to] = [Date.parse(chosen('from') ?? ''), Date.parse(chosen('to') ?? '')];
  if (from < to) return { range: [from, to] };
  const span = SPANS.find(({ id }) => id === chosen('span'));
  const day = chosenDate('day');
  if (day !== undefined && !span) {
    const middle = Math.min(whole[1], Math.max(whole[0], local.endOf(day)));
    return {
      range: [Math.max(whole[0], middle - MARGIN_MS), Math.min(whole[1], middle + MARGIN_MS)],
    };
  }
  const { id, days } = span ?? DEFAULT_SPAN;
  const last = days === Infinity ? whole[1] : end;
  return {
    range: [Math.min(last - SHORTEST_MS, Math.max(whole[0], last - days * MS_PER_DAY)), last],
    span: id,
  };
}

export function rangeButtons(range: Range, whole: Range, span: string | undefined): HTMLElement[] {
  return [
    group(
      'Span',
      ...SPANS.map(({ id, label }) =>
        choice({ ...UNZOOMED, span: id }, { pressed: id === span }, label),
      ),
    ),
    group(
      'Zoom',
      signButton(zoomBy(0.5, range, whole), '+', 'Zoom in'),
      signButton(zoomBy(2, range, whole), '−', 'Zoom out'),
    ),
  ];
}
