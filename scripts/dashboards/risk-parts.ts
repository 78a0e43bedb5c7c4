import { alertLevels } from './board.js';
import { IN_RANGE, select } from './influxql.js';

export const levels = alertLevels('horizons/1y/deflation');
export const LEVELS_NOTE = 'Colours and dashed lines are the default alert levels for one year.';

/** Health is judged on each monitor's newest reading, so a model that turns degraded drops out. */
export function rangeAcross(perMonitor: string, weekly?: boolean): string {
  return select({
    columns: { lowest: 'min("deflation")', highest: 'max("deflation")' },
    from: `(${perMonitor})`,
    where: ['"healthy" = true', ...(weekly ? [IN_RANGE] : [])],
    every: weekly ? '1w' : undefined,
  });
}
export const withHealth = { deflation: 'deflation', healthy: 'healthy' };

