import { annualPct, logGrowth } from '../market/units.js';
import { evaluate, type State } from '../numerics/affine.js';
import type { Law, Moments } from '../numerics/law.js';
import { findRoot } from '../numerics/root.js';
import type { HorizonFigures } from './figures.js';

/** Average annual inflation over a horizon, under one measure. */
export interface Outlook {
  readonly law: Law;
  readonly moments: Moments;
}

const DENSITY_POINTS = 60;
const DENSITY_DEVIATIONS = 4.5;
/** Eight decimals. */
const DENSITY_SCALE = 1e8;

function spanOf({ moments }: Outlook, state: State, deviations: number): [number, number] {
  const mean = evaluate(moments.mean, state);
  const reach = deviations * Math.sqrt(evaluate(moments.variance, state));
  return [mean - reach, mean + reach];
}

export function quantilePct(
  outlook: Outlook,
  state: State,
  years: number,
  probability: number,
): number {
  // Chebyshev's inequality brackets it, whatever the tails.
  const [low, high] = spanOf(outlook, state, Math.min(probability, 1 - probability) ** -0.5);
  outlook.law.expect(state, low, high);
  return annualPct(
    findRoot((z) => outlook.law.cdf(state, z) - probability, low, high, 1e-11) / years,
  );
}

/** Both densities on one grid of round numbers. */
export function densityOf(
  realWorld: Outlook,
  priced: Outlook,
  state: State,
  years: number,
): HorizonFigures['density'] {
  const ends = [realWorld, priced]
    .flatMap((outlook) => spanOf(outlook, state, DENSITY_DEVIATIONS))
    .map((z) => annualPct(z / years));
  const [low, high] = [Math.min(...ends), Math.max(...ends)];
  const narrowest = Math.min(ends[1] - ends[0], ends[3] - ends[2]);
  const stepPct = roundStep(
    Math.max((high - low) / (2 * DENSITY_POINTS), narrowest / DENSITY_POINTS),
  );
  const first = Math.floor(low / stepPct);
  const count = Math.ceil(high / stepPct) - first + 1;
  if (!(count > 1 && first * stepPct > -100)) return undefined;

  const fromPct = first * stepPct;
  for (const { law } of [realWorld, priced]) {
    law.expect(state, logGrowth(fromPct, years), logGrowth((first + count - 1) * stepPct, years));
  }
  const density = { fromPct, stepPct, realWorld: [] as number[], priced: [] as number[] };
  for (let i = 0; i < count; i++) {
    const pct = (first + i) * stepPct;
    const z = logGrowth(pct, years);
    const scale = (DENSITY_SCALE * years) / (100 + pct);
    const underP = Math.round(scale * realWorld.law.density(state, z)) / DENSITY_SCALE;
    const underQ = Math.round(scale * priced.law.density(state, z)) / DENSITY_SCALE;
    if (!Number.isFinite(underP + underQ)) return undefined;
    density.realWorld.push(underP);
    density.priced.push(underQ);
  }
  return density;
}

/** The next of 1, 2, 5, 10… so that the grid holds still from tick to tick. */
function roundStep(step: number): number {
  const decade = 10 ** Math.floor(Math.log10(step));
  return decade * ([1, 2, 5].find((multiple) => multiple * decade >= step) ?? 10);
}
