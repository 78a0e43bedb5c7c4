import { type ParameterSet, parseParameterSet } from '../../models/families.js';
import type { Calibration } from './calibrate.js';

export interface Provenance {
  readonly id: string;
  /** The id of the set that the search started from. */
  readonly start: string;
  readonly weekly: boolean;
  readonly command: string;
}

const DIGITS = 8;
const ERROR_DIGITS = 3;

/** What is said of a calibration both in its parameter file and in its summary. */
export function fitSummary(calibration: Calibration): Record<string, unknown> {
  const { steps, logLikelihood, freeParameters, aic, bic, rmseBp, pinnedSteps } = calibration;
  const { outcome, iterations, remainingGain, constraints, onBounds, uninformed } = calibration;
  return {
    steps,
    logLikelihood,
    freeParameters,
    aic,
    bic,
    rmseBp,
    poorFit: calibration.poorFit,
    pinnedSteps,
    converged: outcome === 'converged',
    outcome,
    iterations,
    remainingGain,
    constraints,
    onBounds,
    uninformed,
  };
}

/** The content of a parameter file, which records how it was made. */
export function recordedSet(calibration: Calibration, provenance: Provenance): ParameterSet {
  const { id, start, weekly, command } = provenance;
  const { version, family, market, sample, parameters, errors } = calibration.set;
  const standardErrors = Object.fromEntries(
    calibration.estimates.map(({ name, standardError }) => [
      name,
      standardError && Number(standardError.toPrecision(ERROR_DIGITS)),
    ]),
  );
  const fit = { command, start, weekly, ...fitSummary(calibration), standardErrors };
  const source = `Estimated by deflation-monitor calibrate, starting from ${start}`;
  const text = JSON.stringify(
    { version, id, family, market, source, sample, parameters, errors, fit },
    (_, value: unknown) => (typeof value === 'number' ? Number(value.toPrecision(DIGITS)) : value),
  );
  return parseParameterSet(JSON.parse(text), 'the estimated set');
}
