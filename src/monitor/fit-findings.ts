import { type Curve, CURVE_NAMES, CURVES } from '../market/curve.js';
import { BASIS_POINT } from '../market/units.js';
import type { Figures } from '../pricing/figures.js';
import type { CurveFit } from './fit.js';
import type { Finding } from './reading.js';
import { curveOf, isBondQuote, NO_BONDS, type Quote } from './listing.js';
import type { Filtered } from './step-filter.js';

const POOR_FIT_MULTIPLE = 3;
/** Some published errors are next to zero, which no market keeps to. */
const LEAST_PROMISED_BP = 5;

/**
 * A larger root mean square miss is a poor fit whatever the parameters promise, since calibration
 * can always widen the promise. Options are in annualised volatility, where the papers' own
 * models miss by 100 to 200 bp. Surveys are slow, and lag a turn in inflation by a point or more.
 */
export const LARGEST_MISS_BP: Readonly<Record<Curve, number>> = {
  nominal: 50,
  real: 50,
  swap: 50,
  option: 300,
  survey: 200,
};

/** Past both of these, one bond pulls the whole curve after it, though the rest may hide it in the mean. */
const FAR_BOND = { bp: 75, errors: 8 };

/** If more than this share of a kind of quote is rejected, a good fit to the rest proves little. */
const MOST_REJECTED_SHARE = 0.1;

export function poorFitFindings(fits: readonly CurveFit[]): Finding[] {
  const findings: Finding[] = [];
  for (const { kind, rmseBp, promisedBp } of fits) {
    const breaksPromise = rmseBp > POOR_FIT_MULTIPLE * Math.max(promisedBp, LEAST_PROMISED_BP);
    if (!breaksPromise && rmseBp <= LARGEST_MISS_BP[kind]) continue;
    const standard = breaksPromise
      ? `its parameters promise ${promisedBp.toFixed(0)}`
      : `no model may miss by more than ${LARGEST_MISS_BP[kind]}`;
    const message = `The model misses ${CURVE_NAMES[kind]} by ${rmseBp.toFixed(0)} bp, where ${standard}.`;
    findings.push({ status: 'degraded', code: 'poor-fit', message });
  }
  return findings;
}

/** A wrong price can pass the screens on a bond's first day, when it has no close to be held against. */
export function farBondFindings(
  { quotes, bonds }: Filtered,
  { quotedBonds = [] }: Figures,
): Finding[] {
  const far = quotedBonds.filter(({ cusip, distanceBp }) => {
    if (Math.abs(distanceBp) <= FAR_BOND.bp) return false;
    const quote = quotes.find(
      ({ instrument }) => isBondQuote(instrument) && instrument.cusip === cusip,
    );
    const error = (quote && bonds.quoted(quote)?.error) ?? Infinity;
    return Math.abs(distanceBp) * BASIS_POINT > FAR_BOND.errors * error;
  });
  const [worst] = far.sort((a, b) => Math.abs(b.distanceBp) - Math.abs(a.distanceBp));
  if (!worst) return [];
  const message = `The fit uses ${worst.cusip}, and misses its yield by ${Math.abs(worst.distanceBp).toFixed(0)} bp. If its quote is wrong, so is every figure: correct or cancel it.`;
  return [{ status: 'degraded', code: 'bond-far', message }];
}

/**
 * Counts the step's rejected quotes by kind. Until the step is final, a jump may yet be confirmed
 * and an option's swap may yet come, so neither counts. One bad quote alone never degrades.
 */
export function rejectionFindings(
  { quotes, measurements, bonds }: Filtered,
  held: readonly { readonly quote: Quote }[],
  final: boolean,
): Finding[] {
  const refused = measurements.refused.filter(({ awaitsSwap }) => final || !awaitsSwap);
  // A wild tick costs nothing where its instrument has a sound quote too.
  const isLost = ({ quote }: { quote: Quote }): boolean =>
    !quotes.some(({ instrument }) => instrument.id === quote.instrument.id);
  const wild = final ? held.filter(isLost) : [];
  if (refused.length + wild.length === 0) return [];

  const kindOf = (quote: Quote): Curve =>
    bonds.quoted(quote)?.traded.floor ? 'real' : curveOf(quote.instrument, NO_BONDS);
  const rejected = [...refused, ...wild].map(({ quote }) => quote);
  return CURVES.flatMap((kind): Finding[] => {
    const instrumentsIn = (some: readonly Quote[]): number =>
      new Set(some.filter((one) => kindOf(one) === kind).map((one) => one.instrument.id)).size;
    const count = instrumentsIn(rejected);
    if (count === 0) return [];
    const total = instrumentsIn([...quotes, ...rejected]);
    const status = count > 1 && count > MOST_REJECTED_SHARE * total ? 'degraded' : 'ok';
    const message = `${count} of the step's ${total} ${CURVE_NAMES[kind]} ${count > 1 ? 'were' : 'was'} rejected, and the fit leaves ${count > 1 ? 'them' : 'it'} out.`;
    return [{ status, code: 'quotes-rejected', message }];
  });
}
