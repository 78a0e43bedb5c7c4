import { parseDay } from '../../market/dates.js';
import type { Input, Snapshot, Tick } from '../../market/events.js';
import { LIMITS } from '../../market/limits.js';
import type { Market, Markets } from '../../market/market.js';
import type { Contents } from './contents.js';
import type { TickLine } from './open/tick-lines.js';

const BATCH = 256;
const TIME_FIELD = /"(time|close)"\s*:\s*(?:"([^"]*)"|(\d+))/;

export interface Timed {
  readonly time: number;
  readonly event: Input;
}

interface Source {
  batch: readonly Timed[];
  next: number;
  /** Where the next batch comes from, until it ends. */
  file?: AsyncGenerator<TickLine[], void>;
}

/** The rows of all tables in order of time, with one snapshot for each market and instant. */
export function mergeTables({ snapshots, faults }: Contents): Timed[] {
  const groups = new Map<string, Snapshot[]>();
  for (const snapshot of snapshots) {
    const key = `${snapshot.ticks[0].time} ${snapshot.market}`;
    const group = groups.get(key);
    if (group) group.push(snapshot);
    else groups.set(key, [snapshot]);
  }
  const events: Timed[] = [...faults];
  for (const group of groups.values()) {
    const [
      {
        market,
        ticks: [{ time }],
      },
    ] = group;
    const kept = new Map<string, { tick: Tick; place: string }>();
    for (const { ticks, place } of group) {
      for (const tick of ticks) {
        const { id } = tick.instrument;
        const first = kept.get(id);
        if (!first) kept.set(id, { tick, place });
        else if (first.tick.value !== tick.value) {
          const reason = `${id} is ${tick.value} here, but ${first.tick.value} for the same time at ${first.place}, which stands`;
          events.push({
            time,
            event: { type: 'unreadable', code: 'malformed', reason, place, market },
          });
        }
      }
    }
    const ticks = [...kept.values()].map(({ tick }) => tick);
    const [{ place }] = group;
    for (let from = 0; from < ticks.length; from += LIMITS.snapshotTicks) {
      const part = ticks.slice(from, from + LIMITS.snapshotTicks);
      events.push({ time, event: { type: 'snapshot', market, ticks: part, place } });
    }
  }
  return events.sort((a, b) => (a.time === b.time ? 0 : a.time - b.time));
}

/** Merges tables and files of ticks by time. Each file of ticks keeps its own order, as a log does. */
export async function* mergeStreams(
  tables: readonly Timed[],
  files: readonly AsyncGenerator<TickLine[], void>[],
  markets: Markets,
  usual: Market,
): AsyncGenerator<Input[], void> {
  if (tables.length === 0 && files.length === 1) return yield* files[0];
  const sources: Source[] = [
    { batch: tables, next: 0 },
    ...files.map((file) => ({ batch: [], next: 0, file })),
  ];
  let out: Input[] = [];
  try {
    for (;;) {
      let earliest: Source | undefined;
      for (const source of sources) {
        if (source.file && source.next === source.batch.length) {
          const { value } = await source.file.next();
          if (!value) source.file = undefined;
          source.batch =
            value?.map((event) => ({ time: timeOf(event, markets, usual), event })) ?? [];
          source.next = 0;
        }
        if (source.next === source.batch.length) continue;
        if (!earliest || source.batch[source.next].time < earliest.batch[earliest.next].time)
          earliest = source;
      }
      if (!earliest) break;
      out.push(earliest.batch[earliest.next++].event);
      if (out.length === BATCH) {
        yield out;
        out = [];
      }
    }
    if (out.length > 0) yield out;
  } finally {
    for (const file of files) await file.return();
  }
}

/** Only for ordering: the pipeline decodes the line. One with no readable time goes on at once. */
function timeOf(line: TickLine, markets: Markets, usual: Market): number {
  const parts = line.type === 'record' ? TIME_FIELD.exec(line.text) : null;
  if (!parts) return -Infinity;
  const [, field, text, milliseconds] = parts;
  if (milliseconds) return Number(milliseconds);
  const day = parseDay(text);
  if (day === undefined) return Date.parse(text) || -Infinity;
  const market = markets.get(/"market"\s*:\s*"([^"]*)"/.exec(parts.input)?.[1] ?? '') ?? usual;
  // A close record follows every tick of its day, whichever file they are in.
  return market.closeOf(day) + (field === 'close' ? 0.5 : 0);
}
