import { type Curve, CURVE_NAMES } from '../market/curve.js';
import { formatDay, yearsBetween } from '../market/dates.js';
import type { Model } from '../models/model.js';
import type { BondFigures, Figures } from '../pricing/figures.js';
import type { BondDay } from './bond-day.js';
import type { Coverage } from './coverage.js';
import { cpiFindings } from './cpi-findings.js';
import { curvesLikeDecimals } from './decimal-curves.js';
import type { CurveFit } from './fit.js';
import { farBondFindings, poorFitFindings, rejectionFindings } from './fit-findings.js';
import type { Quote } from './listing.js';
import type { UnconfirmedJump } from './quote-book.js';
import type { Finding, Health } from './reading.js';
import type { Filtered } from './step-filter.js';

const MOST_STEPS_UNSEEN = 5;
const OLD_PARAMETERS_YEARS = 5;

export interface Evidence {
  readonly filtered: Filtered;
  readonly figures: Figures;
  readonly fits: readonly CurveFit[];
  readonly present: readonly Curve[];
  readonly coverage: Coverage;
  /** Jumps that await confirmation or, in a final reading, that never got it. */
  readonly held: readonly UnconfirmedJump[];
  readonly final?: boolean;
  readonly findings?: readonly Finding[];
}

const findingsByDay = new WeakMap<BondDay, Finding[]>();

export function healthOf(model: Model, evidence: Evidence): Health {
  const { bonds } = evidence.filtered;
  let daily = findingsByDay.get(bonds);
  if (!daily) {
    daily = [...ageFindings(bonds), ...cpiFindings(bonds)];
    findingsByDay.set(bonds, daily);
  }
  const findings = [
    ...(evidence.findings ?? []),
    ...quoteFindings(model, evidence),
    ...unitFindings(evidence.filtered.quotes),
    ...filterFindings(model, evidence),
    ...poorFitFindings(evidence.fits),
    ...farBondFindings(evidence.filtered, evidence.figures),
    ...rejectionFindings(evidence.filtered, evidence.held, evidence.final === true),
    ...figureFindings(evidence.figures),
    ...(evidence.filtered.findings?.() ?? []),
    ...daily,
    ...markFindings(evidence.figures),
  ];
  const withStatus = (wanted: Health['status']): Finding[] =>
    findings.filter(({ status }) => status === wanted);
  // The gravest first.
  const ordered = [...withStatus('degraded'), ...withStatus('warming'), ...withStatus('ok')];
  return {
    status: ordered.at(0)?.status ?? 'ok',
    reasons: ordered.map(({ code, message }) => ({ code, message })),
  };
}

function quoteFindings(
  model: Model,
  { filtered, present, coverage, held, final }: Evidence,
): Finding[] {
  const findings: Finding[] = [];
  const isOverdue = (curve: Curve): boolean =>
    coverage.stepsWithout(curve, filtered.bonds.on.day) > MOST_STEPS_UNSEEN;
  const isRecent = (curve: Curve): boolean =>
    present.includes(curve) || (coverage.lastSeen(curve) !== undefined && !isOverdue(curve));
  for (const curve of model.needs) {
    const standIn = model.standIns?.[curve];
    if (isRecent(curve) || (standIn && isRecent(standIn))) continue;
    const last = coverage.lastSeen(curve);
    const unseen = `No ${CURVE_NAMES[curve]} have been ${last === undefined ? 'seen' : `seen since ${formatDay(last)}`}`;
    findings.push({
      status: isOverdue(curve) ? 'degraded' : 'warming',
      ...(curve === 'option'
        ? {
            code: 'volatility-unobserved',
            message: `${unseen}, so volatility is not observed and stays near its long-run mean.`,
          }
        : { code: 'quotes-missing', message: `${unseen}, so the model is guessing at them.` }),
    });
  }
  if (filtered.measurements.lacksDiscount) {
    const message =
      'Caps and floors are left out: their premiums are spot, and the market has no recent nominal yields to discount with.';
    findings.push({ status: 'degraded', code: 'discount-missing', message });
  }
  if (filtered.measurements.premiumsFault) {
    const message = `Caps and floors are left out: ${filtered.measurements.premiumsFault}.`;
    findings.push({ status: 'degraded', code: 'premiums-doubtful', message });
  }
  if (held.length > 0 && !final) {
    const message = `Held back until confirmed: ${listed(held.map(({ quote }) => `${quote.instrument.id} at ${quote.value}`))}.`;
    findings.push({ status: 'ok', code: 'unconfirmed-jump', message });
  }
  return findings;
}

function unitFindings(quotes: readonly Quote[]): Finding[] {
  return curvesLikeDecimals(quotes).map(({ curve, underPct }) => {
    const message = `All the ${CURVE_NAMES[curve]} are under ${underPct}%, so they may be decimals. Ticks must be in percent.`;
    return { status: 'degraded', code: 'units-doubtful', message };
  });
}

function filterFindings(model: Model, { filtered, coverage }: Evidence): Finding[] {
  const findings: Finding[] = [];
  if (coverage.isFirstStep) {
    const message = "This is the filter's first step, so it has no history behind it.";
    findings.push({ status: 'warming', code: 'first-step', message });
  }
  if (filtered.restarted) {
    const message = 'The filter diverged, and has restarted from its long-run mean.';
    findings.push({ status: 'degraded', code: 'restarted', message });
  }
  for (const factor of filtered.pinned) {
    const message = `The ${model.stateNames[factor]} is pinned at its lower bound, so the model cannot follow the market.`;
    findings.push({ status: 'degraded', code: 'factor-pinned', message });
  }
  return findings;
}

function figureFindings({ horizons }: Figures): Finding[] {
  const findings: Finding[] = [];
  for (const { years, deflation, deflationPriced, floorForward } of horizons) {
    if (deflation !== undefined && deflationPriced !== undefined && floorForward !== undefined)
      continue;
    const message = `Some ${years}-year figures are left out: the model cannot give them to full accuracy.`;
    findings.push({ status: 'degraded', code: 'figures-missing', message });
  }
  return findings;
}

/** These flag a bond or the book. The probabilities do not depend on them, so the status stands. */
function markFindings({ bonds = [], book }: Figures): Finding[] {
  const findings: Finding[] = [];
  const add = (code: string, cusips: readonly string[], say: (list: string) => string): void => {
    if (cusips.length > 0) findings.push({ status: 'ok', code, message: say(listed(cusips)) });
  };
  const flagged = (why: BondFigures['indicative']): string[] =>
    bonds.filter(({ indicative }) => indicative === why).map(({ cusip }) => cusip);
  add(
    'book-incomplete',
    book?.unpriced ?? [],
    (list) => `The book's total leaves out ${list}: not an outstanding TIPS that can be valued.`,
  );
  add(
    'book-indicative',
    book?.indicative ?? [],
    (list) => `Do not book the total: the floors of ${list} are only a guide.`,
  );
  add(
    'floors-miss-price',
    flagged('misses-price'),
    (list) => `Do not book the floors of ${list}: the model is far from their prices.`,
  );
  add(
    'floors-beyond-fit',
    flagged('beyond-fit'),
    (list) => `Do not book the floors of ${list}: the model was not fitted to bonds so long.`,
  );
  return findings;
}

function ageFindings({ on: { model, day } }: BondDay): Finding[] {
  const age = Math.floor(yearsBetween(model.sampleEnd, day));
  if (age < OLD_PARAMETERS_YEARS) return [];
  const message = `The parameters were fitted to data that ended ${age} years earlier, on ${formatDay(model.sampleEnd)}.`;
  return [{ status: 'ok', code: 'old-parameters', message }];
}

function listed(items: readonly string[], most = 5): string {
  const more = items.length > most ? ` and ${items.length - most} more` : '';
  return items.slice(0, most).join(', ') + more;
}
