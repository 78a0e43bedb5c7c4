import type { ValuationDay } from '../pricing/valuation-day.js';
import type { Finding } from './reading.js';

/**
 * Says when `swap-heston` has been given a CPI that it cannot use. With none at all it is the
 * papers' model, as intended, and the joint model makes notes of its own.
 */
export function projectionFindings({ model, cpi, asOf, projection }: ValuationDay): Finding[] {
  if (model.joint || projection?.isSeasonal) return [];
  if (!projection && (!model.projected || cpi.latestMonth(asOf) === undefined)) return [];
  const [code, cause] = projection
    ? ['seasons-assumed', 'There are under three years of CPI']
    : ['cpi-assumed', 'The CPI is not up to date'];
  const message = `${cause}, so swaps are read as if their index had no lag and no seasons.`;
  return [{ status: 'ok', code, message }];
}
