import { type Curve, CURVE_NAMES, CURVES } from '../market/curve.js';
import type { CurveFit } from './fit.js';
import type { Finding } from './reading.js';
import { curveOf, NO_BONDS, type Quote } from './listing.js';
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
