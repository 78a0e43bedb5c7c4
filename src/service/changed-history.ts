import { MS_PER_DAY } from '../market/dates.js';
import { InputError } from '../market/input-error.js';
import type { SavedEngine } from '../monitor/engine.js';
import type { SavedMonitor } from '../monitor/saved.js';
import type { Model } from '../models/model.js';
import type { WarmStart } from './warm-up.js';

/** Today's row is dated with a close that may be days off, over a long weekend. */
const MOST_AHEAD_MS = 7 * MS_PER_DAY;

/** Throws an InputError if a saved monitor was built on a history that the files no longer give. */
export function checkHistory(saved: SavedMonitor, model: Model, { digest }: WarmStart): void {
  const { history, historyThrough = -Infinity } = saved;
  // The first release took such a row, and kept no mark by which to see that it has been mended.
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

/** Marks each monitor with the history in hand, against which the next start checks the files. */
export function withHistoryMarks(state: SavedEngine, { plan, digest }: WarmStart): SavedEngine {
  const monitors = state.monitors.monitors.map((saved) => {
    const monitor = plan.monitors.find(({ settings }) => settings.name === saved.name);
    const mark = monitor && digest.markOf(monitor.model);
    return { ...saved, history: mark?.through === undefined ? (saved.history ?? mark) : mark };
  });
  return { ...state, monitors: { ...state.monitors, monitors } };
}
