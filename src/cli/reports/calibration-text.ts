import type { Calibration } from '../../analysis/calibration/calibrate.js';
import type { Selection } from '../../analysis/calibration/select.js';
import { CURVE_NAMES, CURVES } from '../../market/curve.js';
import { LARGEST_MISS_BP } from '../../monitor/fit-findings.js';
import { fixed, formatTable } from '../table.js';
import { fitTable } from './fit-table.js';

const significant = (value: number, digits: number): string =>
  String(Number(value.toPrecision(digits)));

function convergenceOf({ outcome, iterations, remainingGain }: Calibration): string {
  const rest = `the log-likelihood could rise by about ${significant(remainingGain, 2)} more`;
  switch (outcome) {
    case 'converged':
      return `converged after ${iterations} iterations`;
    case 'stalled':
      return `not converged: after ${iterations} iterations no step gained, though the slopes say that ${rest}`;
    case 'interrupted':
      return `not converged: interrupted after ${iterations} iterations, where ${rest}`;
    case 'out-of-iterations':
      return `not converged: stopped at the limit of ${iterations} iterations, where ${rest}`;
  }
}

/** Why the estimates should not be used as they stand. */
export function calibrationWarnings(calibration: Calibration): string[] {
  const misses = calibration.poorFit.map(
    (curve) =>
      `the new set misses ${CURVE_NAMES[curve]} by ${fixed(calibration.rmseBp[curve], 0)} bp, and a monitor reports poor-fit over ${LARGEST_MISS_BP[curve]}: this model cannot follow these quotes`,
  );
  return calibration.outcome === 'converged' ? misses : [convergenceOf(calibration), ...misses];
}

export function calibrationText(calibration: Calibration): string {
  const { set, steps, logLikelihood, startLogLikelihood, rmseBp, pinnedSteps } = calibration;
  const rows = calibration.estimates
    .filter(({ name }) => !calibration.uninformed.includes(name))
    .map(({ name, value, standardError }) => [
      name,
      significant(value, 5),
      standardError === undefined ? '-' : significant(standardError, 2),
    ]);
  const misses = CURVES.flatMap((curve) =>
    curve in rmseBp ? [`${CURVE_NAMES[curve]} ${fixed(rmseBp[curve], 1)} bp`] : [],
  );
  const facts = [
    ['Sample', `${set.sample.from} to ${set.sample.to}, ${steps} steps`],
    ['Search', convergenceOf(calibration)],
    ['Log-likelihood', `${fixed(logLikelihood, 2)}, from ${fixed(startLogLikelihood, 2)}`],
    ['AIC', `${fixed(calibration.aic, 1)} with ${calibration.freeParameters} free parameters`],
    ['BIC', fixed(calibration.bic, 1)],
    ['RMS miss', misses.join(', ')],
    ['Pinned', `${pinnedSteps} steps`],
    ['Constraints', calibration.constraints.join('; ')],
    ['On a bound', calibration.onBounds.join(', ')],
    ['Not estimated', calibration.uninformed.join(', ')],
  ].filter(([, text]) => text !== '');
  const lines = facts.map(([label, text]) => `${label.padEnd(16)}${text}\n`);
  const estimates = formatTable(['parameter', 'estimate', 'std. error'], rows);
  return [estimates, fitTable(calibration.fitByTenor), lines.join('')].join('\n');
}

export function selectionText({ specifications, chosen }: Selection): string {
  const rows = specifications.map((specification) => {
    const { dropped, pValue, calibration } = specification;
    const remarks = [
      specification === chosen && 'chosen',
      calibration.outcome !== 'converged' && 'not converged',
    ];
    return [
      dropped ? `and ${dropped} = 0` : 'unrestricted',
      fixed(calibration.logLikelihood, 2),
      String(calibration.freeParameters),
      fixed(pValue, 4),
      fixed(calibration.aic, 1),
      fixed(calibration.bic, 1),
      remarks.filter(Boolean).join(', '),
    ];
  });
  return formatTable(['specification', 'log-likelihood', 'k', 'p-value', 'AIC', 'BIC', ''], rows);
}
