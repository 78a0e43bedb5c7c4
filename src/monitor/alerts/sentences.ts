import type { Reading } from '../reading.js';
import type { Explanation } from './alert.js';
import type { Figure } from './figure-path.js';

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
  vega: 'vega',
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
  if (group === 'book') {
    return key === 'positions' ? `the ${words} of the position in ${side}` : `the book's ${words}`;
  }
  if (parts.length === 3) return group === 'bonds' ? `${words} of ${key}` : `${key} ${words}`;
  if (side === 'below' || side === 'above') return `${key} ${words} of inflation ${side} ${pct}%`;
  return path;
}

const digits = new Intl.NumberFormat('en-US', {
  maximumSignificantDigits: 3,
  maximumFractionDigits: 2,
  roundingPriority: 'morePrecision',
} as Intl.NumberFormatOptions);
/** Sums of money need no cents. */
const plain = (value: number): string =>
  digits.format(Number(value.toFixed(Math.abs(value) < 1000 ? 6 : 0)) || 0);
const withSign = (text: string): string => (/^-|^0( |$)/.test(text) ? text : `+${text}`);

function inUnits({ path, isProbability }: Figure, value: number, percent: string): string {
  if (isProbability) return plain(100 * value) + percent;
  if (/(Pct|\/pct|\/pctPriced)$/.test(path)) return plain(value) + percent;
  return path.endsWith('Bp') ? `${plain(value)} bp` : plain(value);
}

export const formatLevel = (figure: Figure, value: number): string => inUnits(figure, value, '%');

export const formatChange = (figure: Figure, value: number): string =>
  inUnits(figure, value, ' points');

/** Such as "Since the last close it has moved +6 bp, most through real-zero:5y (+4.1)." */
export function explanationSentence(figure: Figure, explanation: Explanation): string | undefined {
  const { change, market, time, positions, quotes } = explanation;
  const signed = (amount: number): string =>
    withSign(plain((figure.isProbability ? 100 : 1) * amount));
  const whole = (amount: number): string => withSign(formatChange(figure, amount));
  const named = quotes
    .map(({ instrument, contribution }) => `${instrument} (${signed(contribution)})`)
    .join(', ');
  const through = named && `, most through ${named}`;
  if (change === undefined || time === undefined) {
    return named && `Since the last close the quotes have moved it ${whole(market)}${through}.`;
  }
  if (change === 0 && !named) return undefined;
  const moved = `Since the last close it has moved ${whole(change)}`;
  if (positions !== undefined) {
    const parts = `market ${signed(market)}, time ${signed(time)}, changed positions ${signed(positions)}`;
    return `${moved}: ${parts}.${named && ` The market's part came most through ${named}.`}`;
  }
  return Math.abs(time) > Math.abs(market)
    ? `${moved}, most of it (${signed(time)}) with the quotes unchanged.`
    : `${moved}${through}.`;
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
