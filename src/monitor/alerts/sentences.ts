import type { Reading } from '../reading.js';
import type { Figure } from './figure-path.js';

const CONTRIBUTORS_NAMED = 3;

const WORDS: Readonly<Record<string, string | undefined>> = {
  deflation: 'deflation probability',
  deflationPriced: 'priced deflation probability',
  expectedInflationPct: 'expected inflation',
  breakevenPct: 'breakeven',
  riskPremiumBp: 'inflation risk premium',
  volatilityPct: 'inflation volatility',
  floorValue: 'floor value',
  floorSpreadBp: 'floor spread',
  floorProbability: 'floor probability',
  perBpBreakeven: 'change for 1 bp of breakeven',
  probability: 'probability',
  probabilityPriced: 'priced probability',
};

/** A figure as a trader would say it; those without words go by their path. */
export function figureName(path: string): string {
  if (path === 'parSpreadBp') return '5y par spread';
  const parts = path.split('/');
  const [group, key, side, pct] = parts;
  const words = WORDS[parts[parts.length - 1]];
  if (words === undefined) return path;
  if (group === 'book') return `the book's ${words}`;
  if (parts.length === 3) return group === 'bonds' ? `${words} of ${key}` : `${key} ${words}`;
  if (side === 'below' || side === 'above') return `${key} ${words} of inflation ${side} ${pct}%`;
  return path;
}

const digits = new Intl.NumberFormat('en-US', {
  maximumSignificantDigits: 3,
  maximumFractionDigits: 2,
  roundingPriority: 'morePrecision',
} as Intl.NumberFormatOptions);
const plain = (value: number): string => digits.format(Number(value.toFixed(6)) || 0);
const signedPoints = (change: number): string =>
  `${change < 0 ? '-' : '+'}${Math.abs(100 * change).toFixed(1)}`;

function inUnits({ path, isProbability }: Figure, value: number, percent: string): string {
  if (isProbability) return plain(100 * value) + percent;
  if (/(Pct|\/pct|\/pctPriced)$/.test(path)) return plain(value) + percent;
  return path.endsWith('Bp') ? `${plain(value)} bp` : plain(value);
}

export const formatLevel = (figure: Figure, value: number): string => inUnits(figure, value, '%');

export const formatChange = (figure: Figure, value: number): string =>
  inUnits(figure, value, ' points');

/** Which quotes moved the headline probability, if the reading says. */
export function contributorsSentence({ move }: Reading): string | undefined {
  const named = move?.quotes
    .slice(0, CONTRIBUTORS_NAMED)
    .filter(({ contribution }) => Math.abs(contribution) >= 0.0005)
    .map(({ instrument, contribution }) => `${instrument} (${signedPoints(contribution)})`);
  if (!move || !named?.length) return undefined;
  return `Since the last close the ${move.years}y deflation probability has moved ${signedPoints(move.change)} points, most through ${named.join(', ')}.`;
}

export function reasonsSentence({ health }: Reading): string {
  return health.reasons.map(({ message }) => message.replace(/\.?$/, '.')).join(' ');
}

/** Whether to believe the figure. */
export function cautionSentence(reading: Reading): string | undefined {
  const { status } = reading.health;
  if (status === 'ok') return undefined;
  return `Take care, health is ${status}: ${reasonsSentence(reading)}`.replace(/: $/, '.');
}
