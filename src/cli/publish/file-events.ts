import { assumedRelease } from '../../market/cpi-history.js';
import { type Day, formatMonth } from '../../market/dates.js';
import type { Close, Input, Snapshot, Unreadable } from '../../market/events.js';
import { parseInstrument } from '../../market/instrument.js';
import { LIMITS } from '../../market/limits.js';
import type { Market, Markets } from '../../market/market.js';
import type { CpiMonth } from '../../market/reference-data.js';
import { eventsIn } from '../../pipeline/pipeline.js';

export type FileEvent = Snapshot | Close | Unreadable;

const BEFORE_THE_CLOSE_MS = 8.5 * 3_600_000;

/**
 * Decodes the inputs of files, and puts each month of one market's CPI among them on the morning
 * of its release. Months released after that market's last tick are left out, as a replay would
 * not have seen them; if it has no ticks, all those released by `lastDay` are given.
 */
export async function* fileEvents(
  inputs: AsyncIterable<Input[]>,
  markets: Markets,
  cpi: { readonly market: Market; readonly months: readonly CpiMonth[]; readonly lastDay: Day },
): AsyncGenerator<FileEvent> {
  const { market, lastDay } = cpi;
  const waiting = cpi.months.toSorted((a, b) => a.month - b.month);
  let quoted = false;

  function* releasedBy(day: Day): Generator<Snapshot> {
    const count = waiting.findLastIndex(({ month }) => assumedRelease(month) <= day) + 1;
    const ticks = waiting.splice(0, count).map(({ month, value }) => ({
      time: market.closeOf(assumedRelease(month)) - BEFORE_THE_CLOSE_MS,
      instrument: parseInstrument(`cpi:${formatMonth(month)}`),
      value,
    }));
    while (ticks.length > 0) {
      const part = ticks.splice(0, LIMITS.snapshotTicks);
      yield { type: 'snapshot', market: market.name, ticks: part, place: 'CPI' };
    }
  }

  for await (const batch of inputs) {
    for (const input of batch) {
      for (const event of eventsIn(input, markets)) {
        if (event.type === 'end') continue;
        if (event.type === 'snapshot' && event.market === market.name) {
          quoted = true;
          yield* releasedBy(Math.min(lastDay, market.dayOf(event.ticks[0].time)));
        }
        yield event;
      }
    }
  }
  if (!quoted) yield* releasedBy(lastDay);
}
