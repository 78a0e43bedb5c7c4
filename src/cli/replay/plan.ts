import { downloadedFiles } from '../../sources/download/cache.js';
import type { ReadOptions } from '../../sources/files/read-files.js';
import { loadModel } from '../../sources/parameter-files.js';
import type { Day } from '../../market/dates.js';
import { InputError } from '../../market/input-error.js';
import {
  createMarkets,
  type Market,
  marketNamed,
  type Markets,
  withPremiums,
} from '../../market/market.js';
import type { MonitorDefinition } from '../../monitor/reporter.js';
import { type MonitorSettings, monitorSettingsSchema } from '../../monitor/settings.js';
import type { Config } from '../../service/config/load-config.js';
import { usualName } from '../../service/default-monitors.js';
import { type FigureFlags, figureChoicesOf } from '../figure-options.js';
import { type PremiumsFlag, printNote, type ReferenceFlags } from '../file-options.js';

export interface ReplayFlags
  extends FigureFlags, ReferenceFlags, PremiumsFlag, Omit<ReadOptions, 'markets'> {
  readonly model?: string;
  readonly market?: string;
  readonly explain?: boolean;
  readonly from?: Day;
  readonly to?: Day;
  readonly everyTick?: boolean;
  readonly json?: boolean;
  readonly csv?: boolean;
  readonly strict?: boolean;
  readonly fit?: boolean;
  readonly alerts?: string | true;
}

export interface Plan {
  readonly markets: Markets;
  readonly market: Market;
  readonly monitors: readonly MonitorDefinition[];
  /** By --model or a configuration. */
  readonly isModelNamed: boolean;
  readonly paths: readonly string[];
  readonly reading: ReadOptions & ReferenceFlags;
}

export const USUAL_MODEL = 'afns-cv/clr-2010';
/** Downloaded history runs to today, which the published parameters were not made for. */
export const MODEL_FOR_TODAY = 'afns-cv/us-2025';

/** What to replay and with which monitors: the flags first, then the configuration given to --alerts. */
export function planOf(files: readonly string[], given: ReplayFlags, config?: Config): Plan {
  const markets = withPremiums(config?.markets ?? createMarkets(), given.premiums);
  const flags = { ...given, market: given.market && marketNamed(given.market, markets).name };
  const configured = (config?.monitors ?? []).filter(
    ({ market }) => market === (flags.market ?? market),
  );
  const [first] = flags.model === undefined ? configured : [];
  const hasHistory =
    files.length > 0 || Boolean(config?.marketSections.get(flags.market ?? 'us')?.history.length);
  const chosen: MonitorDefinition[] = first
    ? configured
        .filter(({ market }) => market === first.market)
        .map((settings) => ({ settings, model: loadModel(settings.model, config?.folder) }))
    : [
        namedMonitor(
          flags.model ?? (hasHistory ? USUAL_MODEL : MODEL_FOR_TODAY),
          flags,
          configured,
        ),
      ];
  const monitors = chosen.map(({ settings, model }) => ({
    model,
    settings: {
      ...settings,
      ...figureChoicesOf(flags, settings),
      explain: flags.explain ?? settings.explain,
    },
  }));

  const name = monitors[0].settings.market;
  const market = marketNamed(name, markets);
  const { history = [], hints, bonds, cpi, positions } = config?.marketSections.get(name) ?? {};
  const paths = files.length > 0 ? files : history.length > 0 ? history : downloadedHistory();
  return {
    markets,
    market,
    monitors,
    isModelNamed: Boolean(flags.model ?? first),
    paths,
    reading: { ...hints, bonds, cpi, positions, ...flags, markets, market },
  };
}

/** Named as `run` names its own, such as us-cv, so that alert rules for those apply. */
function namedMonitor(
  id: string,
  flags: ReplayFlags,
  configured: readonly MonitorSettings[],
): MonitorDefinition {
  const model = loadModel(id);
  const settings = configured.find((monitor) => monitor.model === id) ?? {
    ...monitorSettingsSchema.parse({ name: model.market, market: model.market, model: id }),
    name: usualName(model, flags.market),
    market: flags.market ?? model.market,
  };
  return { settings, model };
}

function downloadedHistory(): string[] {
  const files = downloadedFiles();
  if (files.length === 0) {
    throw new InputError(
      'name the files to replay, or get public history first with "deflation-monitor download"',
    );
  }
  printNote(`replaying the downloaded history: ${files.join(', ')}`);
  return files;
}
