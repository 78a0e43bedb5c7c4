import type { Model } from '../models/model.js';
import { type MonitorSettings, monitorSettingsSchema } from '../monitor/settings.js';

/** Where the ticks come from: made up, files given by name, the download cache, or a real feed. */
export type Source = 'simulator' | 'history' | 'download' | 'kafka';

const FOR_THE_PAGE = { density: [1, 5], explain: true };

export const JOINT_MODEL = 'joint/us-2026';

/** It comes first, and so heads the page and the terminal. */
const JOINT = { name: 'us-joint', market: 'us', model: JOINT_MODEL };

const PUBLISHED = [
  { name: 'us-cv', market: 'us', model: 'afns-cv/clr-2010' },
  { name: 'us-sv', market: 'us', model: 'afns-sv/clr-2009' },
];

/** The published sets end in 2010, and cannot follow the yields of later years. */
const CURRENT = [
  { name: 'us-cv', market: 'us', model: 'afns-cv/us-2025' },
  { name: 'us-sv', market: 'us', model: 'afns-sv/us-2025' },
];

/** Only the simulator is sure to quote swaps and options. */
const ON_DERIVATIVES = [
  { name: 'us-heston', market: 'us', model: 'swap-heston/fll-us-2015' },
  { name: 'us-garch', market: 'us', model: 'fisher-garch/begin-us-2015' },
  { name: 'euro-heston', market: 'euro', model: 'swap-heston/cgp-euro-2021' },
];

const BY_SOURCE: Record<Source, readonly object[]> = {
  simulator: [...PUBLISHED, ...ON_DERIVATIVES],
  history: PUBLISHED,
  download: CURRENT,
  kafka: CURRENT,
};

/** What is watched when the configuration names no monitors. */
export function defaultMonitors(source: Source): MonitorSettings[] {
  return [JOINT, ...BY_SOURCE[source]].map((one) =>
    monitorSettingsSchema.parse({ ...FOR_THE_PAGE, ...one }),
  );
}

/** Such as us-cv. */
export function usualName({ family, market: usual }: Model, market = usual): string {
  return `${market}-${family.split('-').at(-1)}`;
}

/** A monitor like the default ones for each model. A second of one family is us-cv-2, and so on. */
export function monitorsOf(
  sources: readonly string[],
  load: (source: string) => Model,
): MonitorSettings[] {
  const counts = new Map<string, number>();
  return sources.map((source) => {
    const model = load(source);
    const usual = usualName(model);
    const count = (counts.get(usual) ?? 0) + 1;
    counts.set(usual, count);
    const name = count > 1 ? `${usual}-${count}` : usual;
    return monitorSettingsSchema.parse({
      ...FOR_THE_PAGE,
      name,
      market: model.market,
      model: source,
    });
  });
}
