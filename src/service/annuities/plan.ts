import { loadAnnuityBook } from '../../sinks/annuities/books.js';
import type { AnnuityBook } from '../../analysis/annuity/annuity.js';
import { InputError } from '../../market/input-error.js';
import type { MarketPlan } from '../market-plan.js';
import type { AnnuitySettings } from './settings.js';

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
  plans: readonly Pick<MarketPlan, 'monitors'>[],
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
