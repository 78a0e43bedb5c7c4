import { formatTenor } from '../../market/instrument.js';
import type { Alert } from '../../monitor/alerts/alert.js';
import { figureName, formatLevel } from '../../monitor/alerts/sentences.js';
import type { Reading } from '../../monitor/reading.js';
import { capitalised, probability } from '../ui/format.js';

// An alert's own message is in the present tense, which is true only when it is sent. The page
// shows alerts for days, so it says what was so then and what is so now.

/** deflation-scare as "Deflation scare". */
export const ruleWords = (rule: string): string =>
  capitalised(rule.replace(/[-_]/g, ' ').replace('/', ' '));

/** A rule that watches every bond raises alerts named rule/CUSIP. */
export const ruleOf = ({ rule }: Alert): string => rule.split('/')[0];

const isProbability = (path: string): boolean =>
  /(deflation(Priced)?|probability(Priced)?|higgins)$/i.test(path);

export function valueWords(path: string, value: number): string {
  if (isProbability(path) && (value < 0.0005 || value >= 0.9995)) return probability(value);
  return formatLevel(
    { path, isProbability: isProbability(path), visit: () => undefined },
    value,
  ).replace('-', '−');
}

type Item = Readonly<Record<string, unknown>>;

/** The names by which a figure's path may pick an item from a list. */
function namesOf(item: Item): unknown[] {
  const tenors = [item.startYears, item.years].filter((years) => typeof years === 'number');
  const key = item.pct ?? item.strikePct;
  return [
    tenors.map(formatTenor).join(''),
    item.cusip,
    item.kind,
    String(key),
    String(item.probability),
    `${String(item.newCusip)}-${String(item.seasonedCusip)}`,
  ];
}

/** Follows a path such as horizons/1y/deflation. */
export function figureAt(reading: Reading | undefined, path: string): number | undefined {
  let node: unknown = reading;
  for (const part of path.split('/')) {
    const isList = Array.isArray(node) && typeof node[0] === 'object';
    node = isList
      ? (node as Item[]).find((item) => namesOf(item).includes(part))
      : (node as Item | undefined)?.[part];
  }
  return typeof node === 'number' ? node : undefined;
}

/** A silent feed is the whole market's, though its alert names one monitor. */
export const monitorOf = ({ kind, monitor }: Alert): string | undefined =>
  kind === 'silent' ? undefined : monitor;

/** The message, less the name that it begins with: the news, then what stood behind it. */
export function sentencesOf(alert: Alert): string[] {
  return capitalised(alert.message.replace(`${monitorOf(alert) ?? alert.market}: `, ''))
    .replace(/(?<=[ (])-(?=\d)/g, '−')
    .split(/(?<=\.) (?=[A-Z])/);
}

/** It is no all-clear when a spike stops moving, or when an alert's rule or figure goes away. */
export function eventWord({ state, kind, figure, value, withdrawn }: Alert): string {
  if (state === 'firing') return 'Raised';
  if (withdrawn || (figure !== undefined && value === undefined)) return 'Withdrawn';
  return kind === 'spike' ? 'Levelled off' : 'Resolved';
}

/** What happened, in the past tense. */
export function newsOf(alert: Alert): string {
  const { figure, value, threshold, kind, state } = alert;
  const [said] = sentencesOf(alert);
  if (figure === undefined || value === undefined) {
    return said
      .replace(/^Health is degraded.*/, 'Health became degraded.')
      .replace(/^Health is/, 'Health was')
      .replace(/^No usable tick (.*) are stale/, 'No usable tick had come $1 were stale')
      .replace(/^Ticks are arriving/, 'Ticks were arriving');
  }
  const name = capitalised(figureName(figure));
  const words = (level: number): string => valueWords(figure, level);
  const level = alert.figureValue ?? (kind === 'level' ? value : undefined);
  if (state === 'firing') {
    if (kind === 'spike' || level === undefined)
      return `${said.replace(/ has (risen|fallen) /, ' had $1 ').replace(/\.$/, '')}, when raised.`;
    const past =
      threshold === undefined
        ? ''
        : `, ${level > threshold ? 'above' : 'below'} ${words(threshold)}`;
    return `${name} was ${words(level)} when raised${past}.`;
  }
  const raised =
    alert.figureValueRaised === undefined
      ? ''
      : ` It was ${words(alert.figureValueRaised)} when raised.`;
  if (kind !== 'spike') return `${name} was back to ${words(value)}.${raised}`;
  const standing = level === undefined ? '' : `, but still stood at ${words(level)}`;
  return `${name} had stopped moving fast${standing}.${raised}`;
}
