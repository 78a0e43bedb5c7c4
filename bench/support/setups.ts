import { type MonitorSettings, monitorSettingsSchema } from '../../src/monitor/settings.js';

export const plainMonitor = (model: string, name = 'us-cv'): MonitorSettings =>
  monitorSettingsSchema.parse({ name, market: 'us', model });
