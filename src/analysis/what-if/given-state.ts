import { InputError } from '../../market/input-error.js';
import { LEAD_YEARS, UNPUBLISHED } from '../../models/joint/state.js';
import type { Model } from '../../models/model.js';
import type { State } from '../../numerics/affine.js';

/** A rate or variance of 100% a year is a slip of units, never a view of the market. */
const ABSURD_PER_YEAR = 1;
const UNLIKELY_PER_YEAR = 0.25;

export function stateUnits({ cadence }: Pick<Model, 'cadence'>): string {
  return cadence === 'week' ? 'decimals per week' : 'decimals per year';
}

/** The joint model may be given its factors alone. It then has no CPI to go on, and its own tails. */
export function wholeState(model: Model, given: State): State {
  if (!model.joint || given.length !== model.stationary.size) return given;
  return model.stateNames.map((_, i) => given[i] ?? (i === UNPUBLISHED ? LEAD_YEARS : 0));
}

/** Refuses, by name, what the model cannot start from. Gives a warning for what is only unlikely. */
export function checkState(model: Model, state: State, place: string): string[] {
  const { id, stateNames, lowerBounds, periodsPerYear } = model;
  const factors = stateNames.slice(0, model.stationary.size);
  if (state.length !== stateNames.length && state.length !== factors.length) {
    throw new InputError(
      `${place} has ${state.length} numbers, but ${id} needs ${factors.length}: ${factors.join(', ')}`,
    );
  }
  return state.flatMap((value, i) => {
    const factor = `${place}: the ${stateNames[i]} is ${value}`;
    if (value < lowerBounds[i]) {
      throw new InputError(`${factor}, but in ${id} it cannot be below ${lowerBounds[i]}`);
    }
    const yearly = value * periodsPerYear;
    if (i >= factors.length || Math.abs(yearly) < UNLIKELY_PER_YEAR) return [];
    const doubt = `${factor}, which is ${(100 * yearly).toFixed(0)}% a year; ${id} takes ${stateUnits(model)}`;
    if (Math.abs(yearly) >= ABSURD_PER_YEAR) throw new InputError(doubt);
    return [doubt];
  });
}
