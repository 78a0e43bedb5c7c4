// Decides which monitors can go on from a stored checkpoint.
import { InputError, validated } from '../../market/input-error.js';
import { type Checkpoint, decodeCheckpoint } from '../../monitor/checkpoint.js';
import { Engine, type SavedEngine } from '../../monitor/engine.js';
import { MarketWatch } from '../../monitor/market-watch.js';
import { type SavedMonitor, savedWatchSchema } from '../../monitor/saved.js';
import type { TickClaim } from '../../transport/log.js';
import type { Context } from '../context.js';
import type { WarmStart } from '../warm-up.js';
import { MS_PER_DAY } from '../../market/dates.js';
import type { Model } from '../../models/model.js';

/** Today's row is dated with a close that may be days off, over a long weekend. */
const MOST_AHEAD_MS = 7 * MS_PER_DAY;

interface UsableParts {
  /** Given even if no monitor is kept, so that its firing alerts can still resolve. */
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

/** Throws an InputError if a saved monitor was built on a history that the files no longer give. */
export function checkHistory(saved: SavedMonitor, model: Model, { digest }: WarmStart): void {
  const { history, historyThrough = -Infinity } = saved;
  // The first release accepted a row dated in the future, and saved no digest of its history.
  if (historyThrough > Date.now() + MOST_AHEAD_MS) {
    const date = new Date(historyThrough).toISOString().slice(0, 10);
    throw new InputError(`its history ran to ${date}, which is in the future`);
  }
  if (!history || !digest.differsFrom(history, model)) return;
  throw new InputError(
    history.through === undefined
      ? 'it was built with no history, and now there is some'
      : `the history up to ${history.through} has changed since it was built`,
  );
}

/** Stamps each monitor with a digest of its history, so that the next start notices an edit. */
export function withHistoryMarks(state: SavedEngine, { plan, digest }: WarmStart): SavedEngine {
  const monitors = state.monitors.monitors.map((saved) => {
    const monitor = plan.monitors.find(({ settings }) => settings.name === saved.name);
    const mark = monitor && digest.markOf(monitor.model);
    return { ...saved, history: mark?.through === undefined ? (saved.history ?? mark) : mark };
  });
  return { ...state, monitors: { ...state.monitors, monitors } };
}
