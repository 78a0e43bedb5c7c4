import { z } from 'zod';
import { type AlertRule, type LevelRule, ownRuleSchemas, type SpikeRule } from './rules.js';

const MAX_RULES = 500;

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
    above: 0.4,
    clear: 0.25,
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

/** A list of rules, in which `kind: defaults` stands for all the default ones. */
export const alertRulesSchema = z
  .array(
    z.discriminatedUnion('kind', [
      ...ownRuleSchemas,
      z.strictObject({ kind: z.literal('defaults') }),
    ]),
  )
  .max(MAX_RULES)
  .transform((entries, context): AlertRule[] => {
    const names = new Set<string>();
    for (const [position, entry] of entries.entries()) {
      for (const { name } of entry.kind === 'defaults' ? PAPERS_RULES : [entry]) {
        if (names.has(name)) {
          context.addIssue({ code: 'custom', path: [position], message: `${name} is used twice` });
        }
        names.add(name);
      }
    }
    // A user's rule may be older than the default of the same name, so it takes that one's place.
    const isOwn = (name: string): boolean =>
      entries.some((one) => 'name' in one && one.name === name);
    const defaults = DEFAULT_RULES.filter(({ name }) => !isOwn(name));
    return entries.flatMap((entry): AlertRule[] =>
      entry.kind === 'defaults' ? defaults : [entry],
    );
  });
