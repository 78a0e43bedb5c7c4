import { formatDay } from '../../market/dates.js';
import { formatTenor } from '../../market/instrument.js';
import { BASIS_POINT } from '../../market/units.js';
import type { BondDay } from '../bond-day.js';
import type { Quote } from '../listing.js';
import type { Finding } from '../reading.js';
import type { JointMemory } from './memory.js';
import type { MarkedTenor } from './tail-marks.js';

/** An option is repriced if it is met within either of these. */
const REPRICED_SHARE = 0.15;
const REPRICED_AMOUNT = 2 * BASIS_POINT;
/** The model is fitted to thirty years, but on any day it knows only the tenors that are quoted. */
const LONG_YEARS = 15;

export interface JointEvidence {
  readonly bonds: BondDay;
  readonly quotes: readonly Quote[];
  readonly memory: JointMemory;
  readonly swapsAreQuoted: boolean;
  readonly marked: readonly MarkedTenor[];
}

/** What the joint model assumed for want of quotes. That alone never degrades a reading. */
export function jointFindings(evidence: JointEvidence): Finding[] {
  const { bonds, quotes, memory, swapsAreQuoted, marked } = evidence;
  const { day, projection } = bonds.on;
  const findings: Finding[] = [];
  const note = (code: string, message: string): number =>
    findings.push({ status: 'ok', code, message });

  if (!projection) {
    note(
      'cpi-assumed',
      "There is no up-to-date CPI, so the index is assumed to have no seasons and to have run at the model's own rate in recent weeks.",
    );
  } else if (!projection.isSeasonal) {
    note(
      'seasons-assumed',
      'There are under three years of CPI, so the index is assumed to have no seasons.',
    );
  }

  if (!swapsAreQuoted) {
    const level =
      memory.swapsSeen === undefined
        ? 'held at its usual level'
        : `fading to its usual level from that measured on ${formatDay(memory.swapsSeen)}`;
    note(
      'liquidity-assumed',
      `No inflation swaps are quoted, so TIPS liquidity is ${level}. A dash for cash would read as a fall in inflation.`,
    );
  } else if (memory.withheld) {
    note(
      'swaps-joining',
      'Inflation swaps have just begun, and breakeven is moving to them a few basis points a step.',
    );
  }

  if (bonds.hasTipsBeyond(LONG_YEARS) && !quotes.some((quote) => isLongReal(quote, bonds))) {
    note(
      'long-end-assumed',
      `No real yield or swap beyond ${LONG_YEARS} years is quoted, so longer floors rest on the model's own curve.`,
    );
  }

  const lastMarked = Math.max(...memory.marks.map(({ step }) => step));
  if (memory.marks.length === 0) {
    note(
      'tails-assumed',
      "No caps or floors are quoted, so the priced tails are the parameter set's own.",
    );
  } else if (lastMarked < day) {
    note(
      'tails-held',
      `The priced tails were last marked to caps and floors on ${formatDay(lastMarked)}.`,
    );
  }

  for (const { years, quoted, repriced } of marked) {
    if (Math.abs(repriced - quoted) <= Math.max(REPRICED_SHARE * quoted, REPRICED_AMOUNT)) continue;
    const [model, market] = [repriced, quoted].map((value) => (value / BASIS_POINT).toFixed(1));
    const message = `The priced tails cannot reach the ${formatTenor(years)} options: a time value of ${market} bp is repriced at ${model}.`;
    findings.push({ status: 'degraded', code: 'poor-fit', message });
  }
  return findings;
}

function isLongReal(quote: Quote, bonds: BondDay): boolean {
  const { instrument } = quote;
  if ('cusip' in instrument) return (bonds.quoted(quote)?.traded.floor?.years ?? 0) > LONG_YEARS;
  return instrument.years > LONG_YEARS && /^(real|inflation-swap)/.test(instrument.kind);
}
