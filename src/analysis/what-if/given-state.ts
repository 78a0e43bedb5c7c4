import { InputError } from '../../market/input-error.js';
import type { Model } from '../../models/model.js';
import type { State } from '../../numerics/affine.js';

/** A rate or variance of 100% a year is a slip of units, never a view of the market. */
const ABSURD_PER_YEAR = 1;
const UNLIKELY_PER_YEAR = 0.25;

export function stateUnits({ cadence }: Pick<Model, 'cadence'>): string {
  return cadence === 'week' ? 'decimals per week' : 'decimals per year';
}

/** Refuses, by name, what the model cannot start from. Gives a warning for what is only unlikely. */
export function checkState(model: Model, state: State, place: string): string[] {
  const { id, stateNames, lowerBounds, periodsPerYear } = model;
  if (state.length !== stateNames.length) {
    throw new InputError(
      `${place} has ${state.length} numbers, but ${id} needs ${stateNames.length}: ${stateNames.join(', ')}`,
    );
  }
  return state.flatMap((value, i) => {
    const factor = `${place}: the ${stateNames[i]} is ${value}`;
    if (value < lowerBounds[i]) {
      throw new InputError(`${factor}, but in ${id} it cannot be below ${lowerBounds[i]}`);
    }
    const yearly = value * periodsPerYear;
    if (Math.abs(yearly) < UNLIKELY_PER_YEAR) return [];
    const doubt = `${factor}, which is ${(100 * yearly).toFixed(0)}% a year; ${id} takes ${stateUnits(model)}`;
    if (Math.abs(yearly) >= ABSURD_PER_YEAR) throw new InputError(doubt);
    return [doubt];
  });
}
