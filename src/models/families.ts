import { z } from 'zod';
import { parseDay } from '../market/dates.js';
import { validated } from '../market/input-error.js';
import { fingerprintOf } from '../numerics/fingerprint.js';
import { afnsDynamics } from './afns/dynamics.js';
import { afnsCvSchema, afnsSvSchema } from './afns/parameters.js';
import { fisherGarchDynamics } from './fisher-garch/dynamics.js';
import { fisherGarchSchema } from './fisher-garch/parameters.js';
import { jointDynamics } from './joint/dynamics.js';
import { jointSchema } from './joint/parameters.js';
import type { Dynamics, Model } from './model.js';
import { swapHestonDynamics } from './swap-heston/dynamics.js';
import { swapHestonSchema } from './swap-heston/parameters.js';

export const parameterSetSchema = z.discriminatedUnion('family', [
  afnsCvSchema,
  afnsSvSchema,
  swapHestonSchema,
  fisherGarchSchema,
  jointSchema,
]);
export type ParameterSet = z.output<typeof parameterSetSchema>;

function dynamicsOf(set: ParameterSet): Dynamics {
  switch (set.family) {
    case 'afns-cv':
    case 'afns-sv':
      return afnsDynamics(set);
    case 'swap-heston':
      return swapHestonDynamics(set);
    case 'fisher-garch':
      return fisherGarchDynamics(set);
    case 'joint':
      return jointDynamics(set);
  }
}

/** Checks a parameter file's content. An InputError names the place and the key at fault. */
export function parseParameterSet(document: unknown, place: string): ParameterSet {
  return validated(parameterSetSchema, document, place);
}

/**
 * Shipped sets that were corrected after their release keep the fingerprint that they were released
 * with, so that their checkpoints still open. No correction changes what the state means.
 */
const RELEASED_FINGERPRINTS: Readonly<Record<string, string | undefined>> = {
  '633f96ab1db7': 'cee391151c7a', // swap-heston/fll-us-2015: the unit of the option errors
  '2f92d8432107': '30f6abae9b79', // swap-heston/cgp-euro-2021: the same
  a3b91dc163c2: 'a916984dae12', // fisher-garch/begin-us-2015-wilkie: β
};

export function createModel(set: ParameterSet): Model {
  const { id, family, market, parameters, errors } = set;
  // Optional keys have no defaults in the schemas, so a new one leaves old fingerprints alone.
  const fingerprint = fingerprintOf({ family, parameters, errors });
  return {
    ...dynamicsOf(set),
    id,
    family,
    market,
    sampleEnd: parseDay(set.sample.to) ?? NaN,
    fingerprint: RELEASED_FINGERPRINTS[fingerprint] ?? fingerprint,
  };
}
