import { formatMonth } from '../market/dates.js';
import type { ValuationDay } from '../pricing/valuation-day.js';
import type { BondDay } from './bond-day.js';
import type { Finding } from './reading.js';

/** What a day's figures lack, or assume, for want of CPI. */
export function cpiFindings(bonds: BondDay): Finding[] {
  return [...missingMonthFindings(bonds), ...projectionFindings(bonds.on)];
}

function missingMonthFindings({ on: { model, cpi, day, asOf }, floors }: BondDay): Finding[] {
  if (floors?.size === 0 && !model.readsIndex) return [];
  const missing = cpi.missingMonths(day, asOf);
  if (missing.length === 0) return [];
  const months = missing.map(formatMonth).join(' and ');
  if (cpi.reference(day, asOf) === undefined) {
    const effect = floors
      ? 'the model cannot read inflation surprises from it'
      : 'no TIPS can be valued';
    return [
      {
        status: 'degraded',
        code: 'cpi-missing',
        message: `The CPI for ${months} is missing, so ${effect}.`,
      },
    ];
  }
  const isOfficial = cpi.officialReference(day, asOf) !== undefined;
  const message = `The CPI for ${months} ${isOfficial ? 'was never published' : 'is missing'}, so Treasury's formula stands in for it.`;
  return [{ status: isOfficial ? 'ok' : 'degraded', code: 'cpi-substituted', message }];
}

/**
 * Says when `swap-heston` has been given a CPI that it cannot use. With none at all it is the
 * papers' model, as intended, and the joint model makes notes of its own.
 */
function projectionFindings({ model, cpi, asOf, projection }: ValuationDay): Finding[] {
  if (model.joint || projection?.isSeasonal) return [];
  if (!projection && (!model.projected || cpi.latestMonth(asOf) === undefined)) return [];
  const [code, cause] = projection
    ? ['seasons-assumed', 'There are under three years of CPI']
    : ['cpi-assumed', 'The CPI is not up to date'];
  const message = `${cause}, so swaps are read as if their index had no lag and no seasons.`;
  return [{ status: 'ok', code, message }];
}
