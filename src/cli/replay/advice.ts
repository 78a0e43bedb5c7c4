import { InputError } from '../../market/input-error.js';
import type { ReferenceData } from '../../market/reference-data.js';
import { JOINT_MODEL } from '../../service/default-monitors.js';
import { printNote } from '../file-options.js';
import type { Plan } from './plan.js';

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

/** For a user who named no model, and so got one of the papers'. */
export function suggestNewerModel({ monitors: [{ model }], market, isModelNamed }: Plan): void {
  if (isModelNamed || market.terms.index !== 'us-cpi-u') return;
  printNote(
    `the default is ${model.id}; --model ${JOINT_MODEL} gives figures closer to the market's`,
  );
}
