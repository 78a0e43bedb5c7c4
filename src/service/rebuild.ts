// Finds which monitors a checkpoint cannot restore, and makes their state from history and the log.
import { setImmediate as endOfTurn } from 'node:timers/promises';
import { InputError, validated } from '../market/input-error.js';
import { type Checkpoint, decodeCheckpoint } from '../monitor/checkpoint.js';
import { Engine, type SavedEngine } from '../monitor/engine.js';
import { MarketWatch } from '../monitor/market-watch.js';
import type { Output } from '../monitor/output.js';
import type { Reading } from '../monitor/reading.js';
import { savedWatchSchema, spliceMonitors } from '../monitor/saved.js';
import type { TickClaim } from '../transport/log.js';
import { checkHistory } from './changed-history.js';
import type { Context } from './context.js';
import type { MarketPlan } from './market-plan.js';
import { eventsOf } from './records.js';
import type { WarmStart } from './warm-up.js';

const RECORDS_PER_TURN = 200;

interface UsableParts {
  /** Its alerts always count, so that they resolve even if every monitor is rebuilt. */
  readonly checkpoint?: Checkpoint;
  /** The monitors that go on from it. */
  readonly kept: readonly string[];
  readonly offset?: number;
}

/** Says in the log why any part of a stored checkpoint cannot be used. */
export function usableParts(
  stored: string | undefined,
  warm: WarmStart,
  claim: TickClaim,
  { log, logger, metrics }: Context,
): UsableParts {
  const { plan } = warm;
  const market = plan.market.name;
  function attempt<Value>(whose: string, work: () => Value): Value | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      metrics.checkpointFaults.inc({ market, fault: 'unusable' });
      const from = log.durable ? 'history and the ticks topic' : 'history';
      const message = `${whose}: not using the checkpoint; rebuilding from ${from}`;
      logger.error({ market, error: error.message }, message);
      return undefined;
    }
  }

  if (stored === undefined) return { kept: [] };
  const checkpoint = attempt(market, () => {
    const decoded = decodeCheckpoint(stored, market);
    validated(savedWatchSchema, decoded.state.monitors, 'the saved state is damaged');
    new Engine({ ...plan, monitors: [] }).alerts.restore(decoded.state);
    return decoded;
  });
  if (!checkpoint) return { kept: [] };

  const offset = log.durable ? checkpoint.offset : undefined;
  const isOfThisLog = attempt(market, () => {
    if ((offset ?? 0) <= claim.end) return true;
    throw new InputError(`it is at offset ${offset}, past the topic's end`);
  });
  if (!isOfThisLog) return { checkpoint, kept: [] };

  const saved = checkpoint.state.monitors;
  const kept = plan.monitors.flatMap((monitor) => {
    const { name } = monitor.settings;
    const monitors = saved.monitors.filter((one) => one.name === name);
    if (monitors.length === 0) return [];
    const watch = new MarketWatch({ ...plan, monitors: [monitor] });
    const check = (): string => {
      watch.restore({ ...saved, monitors });
      checkHistory(monitors[0], monitor.model, warm);
      return name;
    };
    return attempt(name, check) ?? [];
  });
  return { checkpoint, kept, offset };
}

/** Runs some monitors from the end of history over the ticks before `until`, pricing only closes. */
export async function rebuild(
  plan: MarketPlan,
  start: SavedEngine,
  until: number,
  claim: TickClaim,
  context: Context,
): Promise<{ state: SavedEngine; finals: Reading[]; events: number }> {
  const engine = new Engine(plan);
  const { market } = engine;
  engine.restore(start);
  const outputs: Output[] = [];
  let events = 0;
  if (plan.monitors.length > 0 && claim.isPlaced(market) && until > claim.first) {
    const names = plan.monitors.map(({ settings }) => settings.name).join(', ');
    context.logger.warn(
      { market, from: claim.first, until },
      `${market}: no checkpoint to resume from for ${names}; reading again, quietly, up to offset ${until}`,
    );
    for await (const record of claim.replay(claim.first, until)) {
      for (const event of eventsOf(record, claim, context)) {
        if (event.market !== market || (event.type !== 'snapshot' && event.type !== 'close'))
          continue;
        const made = event.type === 'snapshot' ? engine.defer(event) : engine.accept(event);
        outputs.push(...made.filter(({ type }) => type === 'reading'));
        events++;
      }
      if (record.offset % RECORDS_PER_TURN === 0) await endOfTurn();
      claim.signal.throwIfAborted();
      context.signal.throwIfAborted();
    }
    engine.priceDeferred();
  }
  const finals = outputs.flatMap(({ type, data }) =>
    type === 'reading' && data.final ? data : [],
  );
  return { state: engine.save(), finals, events };
}

/** A print that came as a tick may have left the log since, and a rebuilt monitor needs it too. */
export function withCpiOf(checkpoint: Checkpoint | undefined, state: SavedEngine): SavedEngine {
  if (!checkpoint) return state;
  const { cpi, cpiOverruled } = checkpoint.state.monitors;
  const prints = { cpi: [...state.monitors.cpi, ...cpi], cpiOverruled };
  return { ...state, monitors: { ...state.monitors, ...prints } };
}

/** The checkpoint's state, with every monitor that is not `kept` taken from the rebuilt one. */
export function spliced(
  saved: SavedEngine,
  kept: readonly string[],
  rebuilt: SavedEngine,
): SavedEngine {
  const readings = saved.readings.filter(({ monitor }) => kept.includes(monitor));
  return {
    ...saved,
    readings: [...readings, ...rebuilt.readings],
    monitors: kept.length > 0 ? spliceMonitors(saved.monitors, rebuilt.monitors) : rebuilt.monitors,
  };
}
