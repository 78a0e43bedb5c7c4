import { downloadedFiles } from '../sources/download/cache.js';
import {
  mergeReference,
  type ReadingHints,
  readFiles,
  readNamedReference,
} from '../sources/files/read-files.js';
import { misroutedWebhooks } from '../sinks/webhooks/routing.js';
import { loadModel } from '../sources/parameter-files.js';
import { simulatedMarket } from '../sources/simulator/simulated-market.js';
import { InputError } from '../market/input-error.js';
import type { Market, Markets } from '../market/market.js';
import type { ReferenceData } from '../market/reference-data.js';
import type { Model } from '../models/model.js';
import { identityOf, idleRules, rulesOfMarket } from '../monitor/alerts/rule-scope.js';
import type { AlertRule } from '../monitor/alerts/rules.js';
import type { MonitorSettings } from '../monitor/settings.js';
import type { Config } from './config/load-config.js';
import { defaultMonitors, type Source } from './default-monitors.js';
import { type HistoryFiles, openHistory } from './history-files.js';

/** The command line's files. They take the place of the configuration's, for its first market. */
export interface FileFlags extends ReadingHints {
  readonly history?: string[];
  readonly bonds?: string;
  readonly cpi?: string;
  readonly positions?: string;
}

/** Everything needed to start one market's engine. */
export interface MarketPlan {
  readonly market: Market;
  readonly markets: Markets;
  readonly monitors: { settings: MonitorSettings; model: Model }[];
  readonly rules: readonly AlertRule[];
  readonly simulated: boolean;
  /** Whether its history comes from the download cache. */
  readonly downloaded: boolean;
  readonly reference: ReferenceData;
  /** When the files were read, in epoch milliseconds. */
  readonly readAt: number;
  readonly history?: HistoryFiles;
}

/** `download` fetches US data only. */
const DOWNLOADED_MARKET = 'us';
const NO_REFERENCE: ReferenceData = { bonds: [], cpi: [] };

/**
 * Loads the models and the files. Whatever is wrong with them stops the start. A reload gives the
 * `running` plans, whose history is not read again.
 */
export async function planMarkets(
  config: Config,
  flags: FileFlags,
  note: (text: string) => void,
  running?: readonly MarketPlan[],
): Promise<MarketPlan[]> {
  const readAt = Date.now();
  const source = running?.[0].simulated ? 'simulator' : sourceOf(config, flags);
  const monitors = loadMonitors(config, source);
  const idle = [
    ...idleRules(config.alerts, monitors),
    ...misroutedWebhooks(config.webhooks, config.alerts, monitors.map(identityOf)),
  ];
  if (idle.length > 0) throw new InputError(`${config.place}: ${idle.join('; ')}`);

  const simulated = source === 'simulator';
  const simulation = simulated ? simulatedMarket({ seed: config.simulator?.seed ?? 1 }) : undefined;
  const { markets } = config;
  const first = monitors[0].settings.market;
  const plans: MarketPlan[] = [];
  for (const market of markets.values()) {
    const own = monitors.filter(({ settings }) => settings.market === market.name);
    const section = config.marketSections.get(market.name);
    const namesFiles =
      section?.history.length || section?.bonds || section?.cpi || section?.positions;
    if (namesFiles && (simulated || own.length === 0)) {
      const why = simulated
        ? 'the simulator has bonds and a book of its own'
        : 'no monitor watches it';
      note(`the files of markets.${market.name} are not used: ${why}`);
    }
    if (own.length === 0) continue;
    const rules = rulesOfMarket(config.alerts, own);
    const common = { market, markets, monitors: own, rules, simulated, readAt };
    if (simulation) {
      const reference = simulation.reference.get(market.name) ?? NO_REFERENCE;
      plans.push({ ...common, downloaded: false, reference });
      continue;
    }

    // --history may hold ticks of any market, but its tables, bonds and CPI are the first market's.
    const sharesHistory = market.name !== first && flags.history && !section?.history.length;
    const { history = [], ...files }: FileFlags = {
      ...section?.hints,
      history: section?.history,
      bonds: section?.bonds,
      cpi: section?.cpi,
      positions: section?.positions,
      ...(market.name === first
        ? flags
        : sharesHistory && { ...flags, ...referencePaths(section) }),
    };
    const options = {
      ...files,
      markets,
      market: sharesHistory ? first : market.name,
      onNote: note,
    };
    const named = await readNamedReference(files, { ...options, market });
    const isNamed = history.length > 0 || named.bonds || named.cpi;
    const mayDownload = config.download.use && market.name === DOWNLOADED_MARKET && !isNamed;
    const paths = mayDownload ? downloadedFiles() : history;
    const current = running?.find((plan) => plan.market.name === market.name);
    const mustRead = !current && paths.length > 0;
    const found = mustRead ? await openHistory(paths, options, note) : current?.history;
    const downloaded = current?.downloaded ?? (mayDownload && paths.length > 0);
    const others = current?.downloaded
      ? await withNewDownloads(current.reference, markets)
      : found?.reference;
    plans.push({
      ...common,
      downloaded,
      reference: mergeReference(named, (!sharesHistory && others) || NO_REFERENCE),
      history: found,
    });
  }
  return plans;
}

/** The cache's bonds and CPI as they are now. What is in force fills in, should it have lost any. */
async function withNewDownloads(inForce: ReferenceData, markets: Markets): Promise<ReferenceData> {
  const { reference } = await readFiles(downloadedFiles(), { markets });
  return mergeReference(reference, { ...inForce, positions: undefined });
}

function sourceOf(config: Config, flags: FileFlags = {}): Source {
  const sections = [...config.marketSections.values()];
  const hasReference = [flags, ...sections].some(({ bonds, cpi }) => bonds ?? cpi);
  if (config.simulator) {
    if (!(flags.history ?? flags.bonds ?? flags.cpi ?? flags.positions)) return 'simulator';
    throw new InputError('real files cannot be mixed with the simulator');
  }
  if (config.kafka) return 'kafka';
  if (flags.history || sections.some(({ history }) => history.length > 0)) return 'history';
  if (hasReference) throw new InputError('bonds and CPI need ticks: give --history, or kafka');
  if (config.download.use && downloadedFiles().length > 0) return 'download';
  if (!flags.positions) return 'simulator';
  throw new InputError('positions need ticks: give --history or kafka, or run "download" first');
}

function loadMonitors(config: Config, source: Source): MarketPlan['monitors'] {
  return (config.monitors ?? defaultMonitors(source)).map((settings, index) => {
    try {
      return { settings, model: loadModel(settings.model, config.folder) };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(`${config.place}: monitors[${index}].model: ${error.message}`);
    }
  });
}

function referencePaths({ bonds, cpi, positions }: FileFlags = {}): FileFlags {
  return { bonds, cpi, positions };
}
