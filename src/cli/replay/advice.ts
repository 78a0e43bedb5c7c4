import { type Day, yearsBetween } from '../../market/dates.js';
import { InputError } from '../../market/input-error.js';
import type { ReferenceData } from '../../market/reference-data.js';
import { OLD_PARAMETERS_YEARS } from '../../monitor/health.js';
import { printNote } from '../file-options.js';
import { MODEL_FOR_TODAY, type Plan, USUAL_MODEL } from './plan.js';

/** Names the flag for a file that the others need. A book with no TIPS would be worth 0. */
export function checkReference({ bonds, cpi, positions }: ReferenceData, { monitors }: Plan): void {
  const hasTips = bonds.some(({ kind }) => kind === 'tips');
  if (positions && !hasTips) {
    throw new InputError('positions need a list of TIPS and the CPI: add --bonds FILE --cpi FILE');
  }
  if (hasTips && cpi.length === 0) {
    printNote('TIPS are valued only with the CPI: add --cpi FILE, unless the ticks hold it');
  }
  const [{ model }] = monitors;
  const usesCpi = model.readsIndex || Boolean(model.printedCpi ?? model.projected);
  if (cpi.length > 0 && bonds.length === 0 && !usesCpi) {
    printNote('the CPI is of use only with a list of TIPS: add --bonds FILE');
  }
}

/** For a user who named no model, and whose files run long past the default's sample. */
export function suggestNewerModel({ monitors: [{ model }], isModelNamed }: Plan, last: Day): void {
  if (isModelNamed || model.id !== USUAL_MODEL) return;
  if (yearsBetween(model.sampleEnd, last) < OLD_PARAMETERS_YEARS) return;
  printNote(
    `the default for files is ${USUAL_MODEL}; --model ${MODEL_FOR_TODAY} suits recent years`,
  );
}
