import type { LevelRule, SpikeRule } from './rules.js';

type Rules = readonly (LevelRule | SpikeRule)[];

const ONE_YEAR = 'horizons/1y/deflation';
const joint = { models: ['joint'], figure: ONE_YEAR };

/** Its probability is often above 5% in calm years, so its levels are higher than the papers'. */
export const JOINT_RULES: Rules = [
  {
    kind: 'level',
    name: 'deflation-scare',
    severity: 'warning',
    ...joint,
    above: 0.25,
    clear: 0.15,
  },
  {
    kind: 'level',
    name: 'deflation-critical',
    severity: 'critical',
    ...joint,
    above: 0.5,
    clear: 0.35,
  },
  {
    kind: 'spike',
    name: 'deflation-spike',
    severity: 'warning',
    ...joint,
    rise: 0.15,
    within: '7d',
  },
  {
    kind: 'spike',
    name: 'breakeven-fall',
    severity: 'warning',
    ...joint,
    figure: 'horizons/5y/breakevenPct',
    fall: 0.4,
    within: '7d',
  },
];

/** For the papers' models, as first released. */
export const PAPERS_RULES: Rules = [
  // Christensen, Lopez and Rudebusch (2012) call a probability above 5% a deflation scare.
  {
    kind: 'level',
    name: 'deflation-scare',
    severity: 'warning',
    models: ['afns-cv'],
    figure: ONE_YEAR,
    above: 0.05,
    clear: 0.02,
  },
  {
    kind: 'level',
    name: 'deflation-critical',
    severity: 'critical',
    models: ['afns-cv'],
    figure: ONE_YEAR,
    above: 0.25,
    clear: 0.15,
  },
  {
    kind: 'spike',
    name: 'deflation-spike',
    severity: 'warning',
    models: ['afns-cv'],
    figure: ONE_YEAR,
    rise: 0.1,
    within: '1d',
  },
  {
    kind: 'level',
    name: 'par-spread',
    severity: 'warning',
    models: ['afns-sv'],
    figure: 'parSpreadBp',
    above: 25,
    clear: 20,
  },
];

/** Rules that share a name watch different models, so their alerts have different ids. */
export const DEFAULT_RULES: Rules = [...JOINT_RULES, ...PAPERS_RULES];
