import { type Day, yearsBetween } from '../market/dates.js';
import { BASIS_POINT, PERCENT } from '../market/units.js';
import { type Bonds, isBondQuote, type Quote, type QuotedInstrument } from './listing.js';

/** A quote as a yield, to within some tens of basis points and with no model. */
interface CurvePoint {
  readonly id: string;
  readonly years: number;
  readonly rate: number;
}

/** What the screen needs of an instrument in the quote book. */
interface Listed {
  readonly instrument: QuotedInstrument;
  readonly group: string;
  readonly close?: { readonly value: number; readonly step: Day };
  readonly quotes: readonly Quote[];
  readonly calm?: Quote;
}

/** A first quote may lie this many gates from its curve, as drawn from closes this recent. */
const GATES_FROM_CURVE = 2;
const CURVE_DAYS = 10;
const NEIGHBOURS_EACH_SIDE = 2;
/** Under this, a small error in price is a large one in yield, so gaps are scaled down. */
const SHORT_YEARS = 2;
const LEAST_YEARS = 1 / 52;
/** With no curve to go by, only a yield beyond this is not believed. */
const ABSURD_RATE = 0.2;

/** Judges the quotes of a bond that has no last close by the yields of its neighbours. */
export class FirstQuoteScreen {
  private readonly curves = new Map<string, CurvePoint[]>();

  constructor(
    private readonly listed: readonly Listed[],
    private readonly bonds: Bonds,
    private readonly step: Day,
    private readonly gateBp: number,
  ) {}

  /** The bond's newest sound quote. If that is not its newest of all, the newest is held back. */
  choose(
    { instrument, group, quotes }: Listed,
    held: { quote: Quote; reason: string }[],
  ): Quote | undefined {
    const curve = this.curves.get(group) ?? this.curveOf(group);
    this.curves.set(group, curve);
    const pointOf = ({ value }: Quote): CurvePoint =>
      curvePoint(instrument, value, this.bonds, this.step);
    const allowedBp = GATES_FROM_CURVE * this.gateBp;
    const sound = quotes.findLast((quote) => !isOffCurve(pointOf(quote), curve, allowedBp));
    const newest = quotes[quotes.length - 1];
    if (sound !== newest) {
      const pct = (pointOf(newest).rate / PERCENT).toFixed(1);
      const reason = `is the bond's first quote, and its yield of about ${pct}% is far from its curve`;
      held.push({ quote: newest, reason });
    }
    return sound;
  }

  /** The group's instruments that closed lately or, if none did, all that are quoted in this step. */
  private curveOf(group: string): CurvePoint[] {
    const { bonds, step } = this;
    const members = this.listed.filter((one) => one.group === group);
    const known = members.filter(({ close }) => close && step - close.step <= CURVE_DAYS);
    return (known.length > 0 ? known : members.filter(({ calm }) => calm))
      .map(({ instrument, calm, close }) =>
        curvePoint(instrument, (calm ?? close)?.value ?? NaN, bonds, step),
      )
      .sort((a, b) => a.years - b.years);
  }
}

function curvePoint(
  instrument: QuotedInstrument,
  value: number,
  bonds: Bonds,
  day: Day,
): CurvePoint {
  const { id } = instrument;
  if (!isBondQuote(instrument)) return { id, years: instrument.years, rate: value * PERCENT };
  const { maturity = day, coupon = 0 } = bonds.get(instrument.cusip) ?? {};
  const years = Math.max(LEAST_YEARS, yearsBetween(day, maturity));
  if (instrument.kind === 'bond-yield') return { id, years, rate: value * PERCENT };
  // The coupon over the bond's mean price, plus its pull to par.
  const price = value / 100;
  return { id, years, rate: coupon / Math.sqrt(price) - Math.log(price) / years };
}

/**
 * Whether a point is far from most of its nearest neighbours on a curve, which is in order of
 * maturity. The allowance grows with the distance to the neighbour, since curves slope.
 */
function isOffCurve(point: CurvePoint, curve: readonly CurvePoint[], allowedBp: number): boolean {
  const others = curve.filter(({ id }) => id !== point.id);
  const longer = others.findIndex(({ years }) => years >= point.years);
  const at = longer < 0 ? others.length : longer;
  const neighbours = others.slice(
    Math.max(0, at - NEIGHBOURS_EACH_SIDE),
    at + NEIGHBOURS_EACH_SIDE,
  );
  if (neighbours.length === 0) {
    return Math.abs(point.rate) * Math.min(1, point.years / SHORT_YEARS) > ABSURD_RATE;
  }
  const agreeing = neighbours.filter(({ years, rate }) => {
    const gap =
      Math.abs(point.rate - rate) * Math.min(1, Math.min(years, point.years) / SHORT_YEARS);
    return gap <= allowedBp * BASIS_POINT * (1 + Math.abs(Math.log(years / point.years)));
  });
  return 2 * agreeing.length < neighbours.length;
}
