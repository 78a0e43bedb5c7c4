import { DAYS_PER_YEAR } from '../../market/dates.js';
import type { IndexProjection, Projected } from '../../market/index-projection.js';
import { affineOf } from '../../numerics/law.js';
import type { Transforms } from '../model.js';

const MONTH = 1 / 12;
/** A law needs some width to be inverted, even where the whole of its growth is published. */
const LEAST_SHARE = 1e-4;

/**
 * The papers' transforms as seen from one day: the growth to a date is what is published, plus the
 * seasons, plus the model's growth over the rest. So the state is that of the last month published.
 *
 * Without the seasons, a weak January just published would pass for weak inflation, while the
 * papers' own reading at least lets the seasons cancel. That reading then stands.
 */
export function projectedTransforms(plain: Transforms, projection: IndexProjection): Transforms {
  if (!projection.isSeasonal) return plain;
  return (weighting, years) => {
    const { known, years: rest } = growthOver(projection, years);
    // A day within the first month unpublished takes its share of that whole month.
    const share = Math.max(LEAST_SHARE, Math.min(1, rest / MONTH));
    return affineOf(plain(weighting, Math.max(rest, MONTH)), share, known);
  };
}

/** Whole months are a tenor, and anything else is the time to a bond's payment. */
function growthOver(projection: IndexProjection, years: number): Projected {
  const months = Math.round(years / MONTH);
  return Math.abs(years / MONTH - months) < 1e-9
    ? projection.over(months / 12)
    : projection.to(projection.day + Math.round(years * DAYS_PER_YEAR));
}
