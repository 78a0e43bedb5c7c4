// Makes the state of monitors that no checkpoint can restore, from history and the log.
import { setImmediate as endOfTurn } from 'node:timers/promises';
import type { Checkpoint } from '../../monitor/checkpoint.js';
import { Engine, type SavedEngine } from '../../monitor/engine.js';
import type { Output } from '../../monitor/output.js';
import type { Reading } from '../../monitor/reading.js';
import { spliceMonitors } from '../../monitor/saved.js';
import type { TickClaim } from '../../transport/log.js';
import type { Context } from '../context.js';
import type { MarketPlan } from '../market-plan.js';
import { eventsOf } from '../records.js';

const RECORDS_PER_TURN = 200;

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

/** Adds the checkpoint's CPI. A print that came as a tick may have aged out of the log since. */
export function withCpiOf(checkpoint: Checkpoint | undefined, state: SavedEngine): SavedEngine {
  if (!checkpoint) return state;
  const { cpi, cpiOverruled, cpiDisputes, cpiConfirmed } = checkpoint.state.monitors;
  const prints = { cpi: [...state.monitors.cpi, ...cpi], cpiOverruled, cpiDisputes, cpiConfirmed };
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
