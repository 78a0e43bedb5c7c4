import type { Checkpoint } from '../../monitor/checkpoint.js';
import type { Command } from '../../monitor/commands.js';
import { alertOutput, Engine } from '../../monitor/engine.js';
import type { Output } from '../../monitor/output.js';
import type { Reading } from '../../monitor/reading.js';
import { changesBetween, type Setup, setupOf } from '../../monitor/setup.js';
import type { TickClaim } from '../../transport/log.js';
import { readJournal } from './alert-journal.js';
import { usableParts, withHistoryMarks } from './usable-checkpoint.js';
import type { Context } from '../context.js';
import { LiveMarket, seriesOf } from '../live-market.js';
import type { MarketPlan } from '../market-plan.js';
import { readCloses } from './stored-closes.js';
import { rebuild, spliced, withCpiOf } from './rebuild.js';
import { sendCommand } from '../records.js';
import { inSlices, type WarmStart } from '../warm-up.js';

export interface Resumed {
  readonly market: LiveMarket;
  /** To be published before anything else. */
  readonly toPublish: Output[];
  /** The final readings of rebuilt monitors since the end of history. None was published. */
  readonly rebuilt: Reading[];
}

/**
 * Brings a market to where publishing stopped. Each monitor comes from the checkpoint if that fits
 * it. Any other starts from history, reads the log again quietly, and goes on in a new epoch.
 */
export async function resume(
  warm: WarmStart,
  stored: string | undefined,
  claim: TickClaim,
  context: Context,
): Promise<Resumed> {
  const { plan } = warm;
  const { log, logger, metrics, view } = context;
  const { checkpoint, kept, offset } = usableParts(stored, warm, claim, context);
  const engine = new Engine({ ...plan, ...setupToResume(checkpoint, plan) });
  const { market } = engine;

  const from = Math.max(claim.first, offset ?? claim.committed ?? 0);
  const fresh = plan.monitors.filter(({ settings }) => !kept.includes(settings.name));
  const seeded = withCpiOf(checkpoint, warm.state);
  const rebuilt = await rebuild({ ...plan, monitors: fresh }, seeded, from, claim, context);
  engine.alerts.restore(rebuilt.state);
  const state = checkpoint ? spliced(checkpoint.state, kept, rebuilt.state) : rebuilt.state;
  const notes = engine.restore(withHistoryMarks(state, warm));
  for (const note of notes) logger.warn({ market }, `${market}: ${note}`);

  if (kept.length > 0) logger.info({ market, offset }, `${market}: resuming from the checkpoint`);
  if (kept.length > 0 && offset !== undefined && offset < from) {
    metrics.checkpointFaults.inc({ market, fault: 'aged-out' });
    logger.error(
      { market, offset, oldest: from },
      `${market}: the checkpoint's offset has aged out of the ticks topic, so offsets ${offset} to ${from - 1} are lost; going on in a new epoch`,
    );
    engine.noteLoss(`offsets ${offset} to ${from}`);
  }

  const live = new LiveMarket(plan, engine, from, liveFromOf(checkpoint), checkpoint?.journalled);
  const names = fresh.map(({ settings }) => settings.name);
  if (log.durable) live.beginEpochAtNextInput(names, `${warm.origin} ${rebuilt.events}`);
  // The simulator starts afresh, so its count cannot go on from the last run's.
  else engine.beginEpoch(plan.simulated ? `simulator ${Date.now()}` : warm.origin, names);

  const closes = [...readCloses(log, market), ...rebuilt.finals];
  for (const data of closesSinceHistory(closes, warm, engine)) {
    view.remember({ type: 'reading', data });
  }
  live.track(
    rebuilt.finals.map((data) => ({ type: 'reading', data })),
    { published: false },
  );
  const toPublish = (checkpoint?.unsent ?? []).map(alertOutput);
  toPublish.push(...live.track(engine.alerts.goLive().map(alertOutput)));
  const reload = reloadOfEditedFiles(plan, engine);
  // Ticks already on a durable log may have been published, so they keep the old files.
  if (reload && log.durable) await sendCommand(log, reload);
  else if (reload) {
    toPublish.push(...live.track(engine.accept(reload)));
    for (const note of engine.reloadNotes.splice(0)) logger.warn({ market }, `${market}: ${note}`);
  }
  view.recall(readJournal(log, market));
  view.show(live.planInForce, engine);
  if (!log.durable && kept.length > 0) {
    for await (const outputs of missedHistory(live, context))
      toPublish.push(...live.track(outputs));
  }
  return { market: live, toPublish, rebuilt: rebuilt.finals };
}

/**
 * The rules and reference data of the checkpoint. If a monitor has been added, the new rules are
 * used instead, since it warmed up on those.
 */
function setupToResume(checkpoint: Checkpoint | undefined, plan: MarketPlan): Setup | undefined {
  if (!checkpoint?.setup) return undefined;
  const { setup, state } = checkpoint;
  const hasNew = plan.monitors.some(
    ({ settings }) => !state.monitors.monitors.some(({ name }) => name === settings.name),
  );
  return hasNew && plan.readAt > setup.readAt ? { ...setup, rules: [...plan.rules] } : setup;
}

/**
 * A reload, if the files differ from what is in force and were read later. So a standby that
 * started before a reload does not undo it.
 */
function reloadOfEditedFiles(
  { rules, reference, readAt }: MarketPlan,
  engine: Engine,
): Command | undefined {
  const setup = setupOf(rules, reference, readAt);
  const isEdited = readAt > engine.setup.readAt && changesBetween(engine.setup, setup).length > 0;
  return isEdited
    ? { type: 'command', command: 'reload', market: engine.market, setup }
    : undefined;
}

/** The step at which each series went live. The first release kept one for the whole market. */
function liveFromOf(checkpoint: Checkpoint | undefined): Record<string, string> {
  const { liveSince, readings = [] } = checkpoint?.state ?? {};
  if (liveSince === undefined) return checkpoint?.liveFrom ?? {};
  return Object.fromEntries(readings.map((reading) => [seriesOf(reading), liveSince]));
}

/**
 * The stored closes that the page needs. It has those of history from the warm-up, but one that
 * this epoch published or restated replaces them.
 */
function closesSinceHistory(closes: Reading[], warm: WarmStart, engine: Engine): Reading[] {
  return closes.filter(({ monitor, model, time, epoch }) => {
    const from = warm.state.readings.find((one) => one.monitor === monitor)?.time ?? '';
    const latest = engine.latest.get(monitor);
    return (
      model === latest?.model && (from <= time || epoch === latest.epoch) && time <= latest.time
    );
  });
}

/** Where the log does not keep ticks, history that is newer than the checkpoint is published as live. */
async function* missedHistory(
  { engine, plan }: LiveMarket,
  { signal }: Context,
): AsyncGenerator<Output[]> {
  engine.endWarmUp();
  for await (const batch of (await plan.history?.read()) ?? []) {
    for await (const outputs of inSlices(engine, plan, batch, signal)) {
      yield outputs.filter(({ type }) => type !== 'rejected');
    }
  }
}
