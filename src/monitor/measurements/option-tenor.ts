import { formatTenor, type InflationOption } from '../../market/instrument.js';
import { arbitrageAmong, intrinsicValue } from '../../market/option-screen.js';
import { BASIS_POINT, logGrowth } from '../../market/units.js';
import type { Model } from '../../models/model.js';
import { type AffineForm, combine } from '../../numerics/affine.js';
import { impliedDeviation, impliedVariance, type SmilePoint } from '../../pricing/black.js';
import { momentsAt } from '../../pricing/horizon.js';
import { marketFigures, type MarketFigures, type QuotedSmile } from '../../pricing/market-smile.js';
import { VolatilitySmile } from '../../pricing/volatility-smile.js';
import type { Quote } from '../listing.js';
import { BP_PER_RATE, type Linear, type Measurements, type Nonlinear } from './measurement.js';

export interface OptionQuote extends Quote {
  readonly instrument: InflationOption;
}

type SoundOption = SmilePoint & { readonly instrument: InflationOption };

interface Judgement extends Pick<Measurements, 'linear' | 'nonlinear' | 'refused'> {
  readonly smile: QuotedSmile | undefined;
  readonly market: MarketFigures | undefined;
  readonly quotes: readonly OptionQuote[];
  readonly forward: number;
  readonly discount: number;
}

/** Under this a premium is mostly rounding, and implies no volatility. */
const LEAST_TIME_VALUE = 0.25 * BASIS_POINT;

/** The caps and floors of one tenor. A tick changes few tenors, so the last judgement is kept. */
export class OptionTenor {
  private last: Judgement | undefined;
  private variancePerYear: AffineForm | undefined;
  private smile: VolatilitySmile | undefined;

  constructor(
    private readonly model: Model,
    private readonly years: number,
  ) {}

  /** Figures from the market alone are given only if the forward is the market's, not a model's. */
  measure(
    quotes: readonly OptionQuote[],
    forward: number,
    discount: number,
    into: Measurements,
    isMarketForward = true,
  ): void {
    let { last } = this;
    if (
      last?.forward !== forward ||
      last.discount !== discount ||
      last.quotes.length !== quotes.length ||
      !last.quotes.every((quote, i) => quote === quotes[i])
    ) {
      last = this.last = this.judge(quotes, forward, discount);
    }
    into.linear.push(...last.linear);
    into.nonlinear.push(...last.nonlinear);
    into.refused.push(...last.refused);
    if (last.smile) (into.optionSmiles ??= []).push(last.smile);
    if (last.market && isMarketForward) (into.smiles ??= []).push(last.market);
  }

  private judge(quotes: readonly OptionQuote[], forward: number, discount: number): Judgement {
    const premiums = quotes.map((quote) => ({
      quote,
      isCap: quote.instrument.kind === 'inflation-cap',
      strike: Math.exp(logGrowth(quote.instrument.strikePct, this.years)),
      premium: (quote.value * BASIS_POINT) / discount,
    }));
    const arbitrage = arbitrageAmong(premiums, forward, this.years);
    const sound: SoundOption[] = [];
    for (const option of premiums) {
      const aboveIntrinsic = option.premium - intrinsicValue(option, forward);
      if (arbitrage.has(option) || aboveIntrinsic < LEAST_TIME_VALUE) continue;
      const moneyness = Math.log(option.strike / forward);
      const timeValue = aboveIntrinsic / option.strike;
      const deviation = impliedDeviation(
        moneyness,
        timeValue,
        Math.abs(moneyness) / 2 + 2.5 * timeValue,
      );
      if (deviation > 0) sound.push({ instrument: option.quote.instrument, moneyness, deviation });
    }
    const { years } = this;
    const points = onePerStrike(sound);
    const strikes = premiums.flatMap((one) => (arbitrage.has(one) ? [] : Math.log(one.strike)));
    const { optionMeasure } = this.model;
    const smile = points.length > 0 ? { years, forward, points, strikes } : undefined;
    return {
      quotes,
      forward,
      discount,
      smile,
      market: smile && marketFigures(smile),
      linear: optionMeasure === 'implied-variance' ? this.impliedVariance(points) : [],
      nonlinear: optionMeasure === 'black-volatility' ? this.blackVolatilities(sound) : [],
      refused: [...arbitrage].map(([{ quote }, reason]) => ({ quote, reason })),
    };
  }

  private impliedVariance(smile: readonly SmilePoint[]): Linear[] {
    const { model, years } = this;
    const error = model.errorOf({ curve: 'option', years });
    if (error === undefined || smile.length === 0) return [];
    const deviation = Math.sqrt(impliedVariance(smile));
    const value = deviation ** 2 / years;
    const form = (this.variancePerYear ??= combine(
      1 / years,
      momentsAt(model, 'priced', years).variance,
    ));
    const id = `implied-variance:${formatTenor(years)}`;
    const bpPerUnit = BP_PER_RATE / (2 * Math.sqrt(value));
    return [
      {
        id,
        curve: 'option',
        bpPerUnit,
        form,
        value,
        variance: ((2 * deviation * error) / years) ** 2,
      },
    ];
  }

  private blackVolatilities(options: readonly SoundOption[]): Nonlinear[] {
    const { model, years } = this;
    const smile = (this.smile ??= new VolatilitySmile(model, years));
    const strikesPct = options.map(({ instrument }) => instrument.strikePct);
    const volatilityAt = smile.across(strikesPct);
    return options.flatMap(({ instrument: { id, strikePct }, deviation }) => {
      const relativeError = model.errorOf({ curve: 'option', years, strikePct });
      if (relativeError === undefined) return [];
      const value = deviation / Math.sqrt(years);
      const variance = (relativeError * value) ** 2;
      return {
        id,
        curve: 'option',
        bpPerUnit: BP_PER_RATE,
        predict: volatilityAt(strikePct),
        proportional: true,
        value,
        variance,
      };
    });
  }
}

/** Where a strike has both a cap and a floor, the one out of the money depends least on the swap. */
function onePerStrike(options: readonly SoundOption[]): SoundOption[] {
  const isInTheMoney = ({ instrument, moneyness }: SoundOption): boolean =>
    (instrument.kind === 'inflation-cap') === moneyness < 0;
  return options.filter(
    (option) =>
      !isInTheMoney(option) ||
      !options.some((other) => other !== option && other.moneyness === option.moneyness),
  );
}
