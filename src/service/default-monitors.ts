import { type MonitorSettings, monitorSettingsSchema } from '../monitor/settings.js';

/** Where the ticks come from: made up, files given by name, the download cache, or a real feed. */
export type Source = 'simulator' | 'history' | 'download' | 'kafka';

const FOR_THE_PAGE = { density: [1, 5], explain: true };

const PUBLISHED = [
  { name: 'us-cv', market: 'us', model: 'afns-cv/clr-2010' },
  { name: 'us-sv', market: 'us', model: 'afns-sv/clr-2009' },
];

const BY_SOURCE: Record<Source, readonly object[]> = {
  simulator: PUBLISHED,
  history: PUBLISHED,
  download: PUBLISHED,
  kafka: PUBLISHED,
};

/** What is watched when the configuration names no monitors. */
export function defaultMonitors(source: Source): MonitorSettings[] {
  return BY_SOURCE[source].map((one) => monitorSettingsSchema.parse({ ...FOR_THE_PAGE, ...one }));
}
