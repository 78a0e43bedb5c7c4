import { type MonitorSettings, monitorSettingsSchema } from '../../src/monitor/settings.js';
import { defaultMonitors } from '../../src/service/default-monitors.js';
import type { Period } from './history.js';

export interface Setup {
  readonly name: string;
  readonly monitors: readonly MonitorSettings[];
}

export const plainMonitor = (model: string, name = 'us-cv'): MonitorSettings =>
  monitorSettingsSchema.parse({ name, market: 'us', model });

/** One monitor with the usual figures, and what `run` watches when it is told of none. */
export function setupsFor({ cv, sv }: Period): Setup[] {
  const pair = defaultMonitors('kafka').map((settings) => ({
    ...settings,
    model: settings.model.startsWith('afns-cv') ? cv : sv,
  }));
  return [
    { name: 'one afns-cv monitor', monitors: [plainMonitor(cv)] },
    { name: 'the default two monitors', monitors: pair },
  ];
}
