import type { Curve } from '../market/curve.js';
import { type Day, formatDay, yearsBetween } from '../market/dates.js';
import type { TickAction } from '../market/events.js';
import type { BondQuote, CpiPrint, Instrument } from '../market/instrument.js';
import type { Bond } from '../market/reference-data.js';
import { BASIS_POINT } from '../market/units.js';
import type { Model } from '../models/model.js';

export type QuotedInstrument = Exclude<Instrument, CpiPrint>;

export interface Quote {
  readonly instrument: QuotedInstrument;
  readonly value: number;
  readonly time: number;
  readonly place: string;
  /** Of a bond, where it is not simply the next business day. */
  readonly settlement?: Day;
  /** As on its tick. */
  readonly latestTime?: number;
  readonly action?: TickAction;
}

export type Bonds = ReadonlyMap<string, Bond>;
export const NO_BONDS: Bonds = new Map();

/** Any tenor that every model fits, to ask whether it observes a curve at all. */
const TYPICAL_YEARS = 5;
const TYPICAL_YIELD = 0.04;
const LEAST_DURATION_YEARS = 0.25;

export function isBondQuote(instrument: Instrument): instrument is BondQuote {
  return instrument.kind === 'bond-price' || instrument.kind === 'bond-yield';
}

export function curveOf(instrument: QuotedInstrument, bonds: Bonds): Curve {
  switch (instrument.kind) {
    case 'nominal-zero':
    case 'nominal-par':
      return 'nominal';
    case 'real-zero':
    case 'real-par':
      return 'real';
    case 'bond-price':
    case 'bond-yield':
      return bonds.get(instrument.cusip)?.kind === 'tips' ? 'real' : 'nominal';
    case 'inflation-swap':
      return 'swap';
    case 'inflation-cap':
    case 'inflation-floor':
      return 'option';
    case 'survey':
      return 'survey';
  }
}

/**
 * Whether a monitor keeps an instrument's quotes. Besides those that move the state, it keeps every
 * bond on a curve that it fits, to show its distance, and nominal yields to discount options with.
 */
export function isWatched(model: Model, instrument: QuotedInstrument, bonds: Bonds): boolean {
  const curve = curveOf(instrument, bonds);
  if (isBondQuote(instrument)) return model.errorOf({ curve, years: TYPICAL_YEARS }) !== undefined;
  if (curve === 'nominal' && model.optionMeasure) return true;
  return model.errorOf({ curve, years: instrument.years }) !== undefined;
}

/** Why a bond's quote cannot be used on a day, if it cannot. */
export function bondFault({ cusip }: BondQuote, bonds: Bonds, day: Day): string | undefined {
  const bond = bonds.get(cusip);
  if (!bond) return `${cusip} is not in the bond list`;
  if (bond.coupon === undefined) return `${cusip} has no coupon in the bond list yet`;
  return bond.maturity < day ? `${cusip} matured on ${formatDay(bond.maturity)}` : undefined;
}

/** A change in a quote, roughly as basis points of a yearly rate, so that one gate serves all. */
export function moveBp({ instrument, value }: Quote, from: number, bonds: Bonds, day: Day): number {
  switch (instrument.kind) {
    case 'bond-price': {
      const years = yearsBetween(day, bonds.get(instrument.cusip)?.maturity ?? day);
      const duration = -Math.expm1(-TYPICAL_YIELD * years) / TYPICAL_YIELD;
      return Math.log(from / value) / Math.max(duration, LEAST_DURATION_YEARS) / BASIS_POINT;
    }
    case 'inflation-cap':
    case 'inflation-floor':
      return (value - from) / instrument.years;
    default:
      return 100 * (value - from);
  }
}
