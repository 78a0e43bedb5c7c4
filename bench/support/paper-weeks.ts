import { parseDay } from '../../src/market/dates.js';
import { formatTenor, parseInstrument } from '../../src/market/instrument.js';
import { annualPct, BASIS_POINT, logGrowth, PERCENT } from '../../src/market/units.js';
import type { FisherGarchParameters } from '../../src/models/fisher-garch/parameters.js';
import type { Model } from '../../src/models/model.js';
import type { Quote, QuotedInstrument } from '../../src/monitor/listing.js';
import { evaluate, type State } from '../../src/numerics/affine.js';
import { Random } from '../../src/numerics/random.js';
import { blackTimeValue } from '../../src/pricing/black.js';
import { logDiscount, logForwardGrowth, momentsAt } from '../../src/pricing/horizon.js';
import type { ClosingQuotes } from './history.js';

/** The instruments of Bégin (2016), section 3. */
const NOMINAL_YEARS = [1 / 12, 2 / 12, 3 / 12, 6 / 12, 1, 2, 3, 4, 5, 7, 10, 30];
const SWAP_YEARS = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 15, 20, 25, 30];
export const OPTION_YEARS = [1, 2, 3, 5, 7, 10, 12, 15, 20, 30];
export const STRIKES_PCT = [-1, 0, 1, 2, 3, 4, 5];

const FIRST_WEDNESDAY = parseDay('2012-01-04') ?? NaN;
const RATE_NOISE = 2 * BASIS_POINT;
const VOLATILITY_NOISE = 0.05;
/** Of the model's own shocks, which soon take inflation far from every strike. */
const SHOCK_SHARE = 0.25;

/** Made-up weeks of the paper's quotes, whose own data is not public. Premiums are forward. */
export function paperWeeks(model: Model, p: FisherGarchParameters, weeks: number): ClosingQuotes[] {
  const random = new Random(1);
  let state: State = [p.theta, p.nu, p.w];
  return Array.from({ length: weeks }, (_, week) => {
    state = [
      p.theta + p.kappa * (state[0] - p.theta) + SHOCK_SHARE * p.sigma * random.normal(),
      p.nu + p.beta * (state[1] - p.nu) + SHOCK_SHARE * p.gamma * random.normal(),
      p.w,
    ];
    return { day: FIRST_WEDNESDAY + 7 * week, quotes: quotesAt(model, state, random) };
  });
}

function quotesAt(model: Model, state: State, random: Random): Quote[] {
  const quotes: Quote[] = [];
  const quote = (name: string, value: number): number =>
    quotes.push({
      instrument: parseInstrument(name) as QuotedInstrument,
      value,
      time: 0,
      place: '',
    });
  const noisyRate = (logValue: number, years: number): number =>
    logValue / model.horizon(years) + RATE_NOISE * random.normal();

  for (const years of NOMINAL_YEARS) {
    const rate = noisyRate(-evaluate(logDiscount(model, 'nominal', years), state), years);
    quote(`nominal-zero:${formatTenor(years)}`, rate / PERCENT);
  }
  for (const years of SWAP_YEARS) {
    const rate = noisyRate(evaluate(logForwardGrowth(model, years), state), years);
    quote(`inflation-swap:${years}y`, annualPct(rate));
    if (!OPTION_YEARS.includes(years)) continue;
    const variance = evaluate(momentsAt(model, 'discounted', years).variance, state);
    const deviation = Math.sqrt(variance) * Math.exp(VOLATILITY_NOISE * random.normal());
    for (const strikePct of STRIKES_PCT) {
      const z = logGrowth(strikePct, years);
      const premium = Math.exp(z) * blackTimeValue(z - rate * years, deviation);
      const outOfTheMoney = z > rate * years ? 'cap' : 'floor';
      quote(`inflation-${outOfTheMoney}:${years}y:${strikePct}`, premium / BASIS_POINT);
    }
  }
  return quotes;
}
