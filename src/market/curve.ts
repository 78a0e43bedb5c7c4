/** The kinds of quote. Those of one kind move together, and a model needs some of each that it uses. */
export const CURVES = ['nominal', 'real', 'swap', 'option', 'survey'] as const;
export type Curve = (typeof CURVES)[number];

export const CURVE_NAMES: Record<Curve, string> = {
  nominal: 'nominal yields',
  real: 'real yields',
  swap: 'inflation swaps',
  option: 'caps or floors',
  survey: 'surveys',
};
