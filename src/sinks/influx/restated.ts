import type { Output } from '../../monitor/output.js';
import type { Database } from './database.js';
import { SERIES_VERSION, sourceOf } from './series.js';

/**
 * InfluxDB merges a point into the one before it, so a figure that a restated final no longer has
 * would stay. This deletes what the finals replace, and gives the outputs that are still to be
 * written: an earlier revision in the same batch would bring the old figures back.
 */
export async function clearRestated(
  outputs: readonly Output[],
  database: Database,
  warn: (message: string) => void,
): Promise<readonly Output[]> {
  const keyOf = ({ type, data }: Output): string =>
    type === 'reading' && data.final ? `${data.monitor} ${data.model} ${data.time}` : '';
  const restated = new Map<string, Output>();
  for (const output of outputs) {
    const isRevision = output.type === 'reading' && output.data.revision !== undefined;
    if (isRevision || (restated.size > 0 && restated.has(keyOf(output)))) {
      restated.set(keyOf(output), output);
    }
  }
  if (restated.size === 0) return outputs;

  for (const { type, data } of restated.values()) {
    if (type !== 'reading') continue;
    const { market, monitor, model, simulated, time, step } = data;
    const tags = {
      market,
      monitor,
      model,
      schema: `${SERIES_VERSION}`,
      source: sourceOf(simulated),
    };
    const refusal = await database.erase(tags, Date.parse(time));
    if (refusal === undefined) continue;
    warn(
      `the close of ${monitor} for ${step} is restated, but old figures may remain in InfluxDB: ${refusal}`,
    );
  }
  return outputs.filter((output) => (restated.get(keyOf(output)) ?? output) === output);
}
