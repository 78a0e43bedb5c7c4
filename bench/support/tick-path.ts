import { loadModel } from '../../src/sources/parameter-files.js';
import { serialise } from '../../src/monitor/json/serialise.js';
import { createMarkets } from '../../src/market/market.js';
import type { ReferenceData } from '../../src/market/reference-data.js';
import { DEFAULT_RULES } from '../../src/monitor/alerts/default-rules.js';
import type { MonitorSettings } from '../../src/monitor/settings.js';
import { Engine } from '../../src/monitor/engine.js';
import { answerTo } from '../../src/pipeline/pipeline.js';
import { US } from './history.js';

/** Takes a tick's JSON, and says how many readings came of it. */
export type TickPath = (tick: string) => number;

/** The service's own path from a record to its serialised readings and alerts, with no I/O. */
export function tickPath(settings: readonly MonitorSettings[], reference: ReferenceData): TickPath {
  const markets = createMarkets();
  const engine = new Engine({
    market: markets.get(settings[0].market) ?? US,
    monitors: settings.map((one) => ({ settings: one, model: loadModel(one.model) })),
    rules: DEFAULT_RULES,
    reference,
  });
  engine.alerts.goLive();
  return (text) => {
    let readings = 0;
    for (const { type, data } of answerTo(
      { type: 'record', text, place: 'bench' },
      markets,
      engine,
    )) {
      serialise(data);
      if (type === 'reading') readings++;
    }
    return readings;
  };
}
