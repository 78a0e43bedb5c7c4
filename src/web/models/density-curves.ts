import type { HorizonFigures } from '../../pricing/figures.js';

type Density = NonNullable<HorizonFigures['density']>;

export interface DensityCurves {
  readonly pcts: number[];
  readonly realWorld: number[];
  readonly priced: number[];
}

/** The grid with a point put in at zero, so that the shaded tail ends exactly there. */
export function densityCurves({ fromPct, stepPct, realWorld, priced }: Density): DensityCurves {
  const pcts = realWorld.map((_, index) => fromPct + index * stepPct);
  const next = pcts.findIndex((pct) => pct >= 0);
  if (next <= 0 || pcts[next] === 0) return { pcts, realWorld, priced };
  const weight = pcts[next] / stepPct;
  const withZero = (values: number[]): number[] =>
    values.toSpliced(next, 0, weight * values[next - 1] + (1 - weight) * values[next]);
  return {
    pcts: pcts.toSpliced(next, 0, 0),
    realWorld: withZero(realWorld),
    priced: withZero(priced),
  };
}
