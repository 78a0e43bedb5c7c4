import { type AnnuityBook, annuityModel } from '../../analysis/annuity/annuity.js';
import type { AnnuityTerms } from '../../analysis/annuity/terms.js';
import { InputError } from '../../market/input-error.js';
import type { MonitorDefinition } from '../../monitor/reporter.js';
import { fisherGarchSchema } from '../../models/fisher-garch/parameters.js';
import { loadParameterSet } from '../../sources/parameter-files.js';
import type { AnnuitySettings } from './settings.js';

export const PAPERS_MODEL = 'fisher-garch/begin-us-2015';

/** Throws an InputError if the model cannot simulate a book on these terms. */
export function loadAnnuityBook(
  idOrPath: string,
  terms: AnnuityTerms,
  relativeTo?: string,
): AnnuityBook {
  const [vasicek, wilkie] = ['vasicek', 'wilkie'].map(
    (name) => fisherGarchSchema.parse(loadParameterSet(`${PAPERS_MODEL}-${name}`)).parameters,
  );
  const set = annuityModel(loadParameterSet(idOrPath, relativeTo), terms);
  return { set, terms, nested: { vasicek, wilkie } };
}

export interface PlannedBook extends AnnuityBook {
  readonly name: string;
  readonly monitor: string;
}

interface Sections {
  readonly annuities: readonly AnnuitySettings[];
  readonly place: string;
  readonly folder: string;
}

/** Each configured book with its monitor's parameters. An InputError names the key at fault. */
export function planAnnuities(
  { annuities, place, folder }: Sections,
  plans: readonly { monitors: readonly MonitorDefinition[] }[],
): PlannedBook[] {
  const monitors = plans.flatMap((plan) => plan.monitors.map(({ settings }) => settings));
  return annuities.map(({ name, monitor, ...terms }, index) => {
    const key = `${place}: annuities[${index}].monitor`;
    const settings = monitors.find((one) => one.name === monitor);
    if (!settings) {
      throw new InputError(`${key}: expected ${monitors.map((one) => one.name).join(' or ')}`);
    }
    try {
      return { name, monitor, ...loadAnnuityBook(settings.model, terms, folder) };
    } catch (error) {
      throw error instanceof InputError ? new InputError(`${key}: ${error.message}`) : error;
    }
  });
}
