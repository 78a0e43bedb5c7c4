import type { ReadingHints } from '../../sources/files/hints.js';
import type { KafkaClient } from '../../transport/kafka/client.js';
import { sampleTopic } from '../../transport/kafka/sample.js';
import { Pacer } from '../../sources/pacing.js';
import { type FileEvent, fileEvents } from './file-events.js';
import { SIMULATED_HEADER, simulatorSettingsSchema } from '../../sources/simulator/settings.js';
import { simulatedMarket } from '../../sources/simulator/simulated-market.js';
import { type Day, formatDay } from '../../market/dates.js';
import { decodeRecord } from '../../market/decode.js';
import { InputError } from '../../market/input-error.js';
import { marketNamed, type Markets } from '../../market/market.js';
import type { Config } from '../../service/config/load-config.js';
import { type PremiumsFlag, printNote, readCommandFiles } from '../file-options.js';

export interface SourceFlags extends ReadingHints, PremiumsFlag {
  readonly market: string;
  readonly cpi?: string;
  readonly speed?: number;
  readonly to?: Day;
}

/** Nights and weekends are not waited out. */
const LONGEST_PAUSE_MS = 5_000;
const RECENT_RECORDS = 100;

/** It goes on from where the topic's simulated market has got to, as earlier days would be late. */
export async function* simulatorEvents(
  kafka: KafkaClient,
  config: Config,
  { speed, to = Infinity }: SourceFlags,
  signal: AbortSignal,
): AsyncGenerator<FileEvent> {
  const settings = config.simulator ?? simulatorSettingsSchema.parse({});
  const markets = config.monitors?.map(({ market }) => market);
  const after = await lastSimulatedDay(kafka, config.markets);
  if (after !== undefined) printNote(`going on after ${formatDay(after)}, where the topic ends`);
  const market = simulatedMarket({ seed: settings.seed, markets, after });
  for await (const events of market.paced({ speed: speed ?? settings.speed, signal })) {
    if (events.some((event) => dayOf(event, config.markets) > to)) return;
    yield* events;
  }
}

async function lastSimulatedDay(kafka: KafkaClient, markets: Markets): Promise<Day | undefined> {
  const { ticks: topic } = kafka.settings.topics;
  const days: Day[] = [];
  for (const { message } of await sampleTopic(kafka, topic, RECENT_RECORDS)) {
    const record = { type: 'record', text: String(message.value), place: topic } as const;
    const events = decodeRecord(record, markets).filter((event) => event.type !== 'end');
    if (message.headers?.[SIMULATED_HEADER]) {
      days.push(...events.map((event) => dayOf(event, markets)).filter(Number.isFinite));
    }
  }
  return days.length > 0 ? Math.max(...days) : undefined;
}

/** Reads the tables at once, so that a bad file stops the command before anything is sent. */
export async function eventsInFiles(
  files: string[],
  { markets, marketSections }: Config,
  flags: SourceFlags,
  signal: AbortSignal,
): Promise<AsyncIterable<FileEvent>> {
  const market = marketNamed(flags.market, markets, '--');
  if ((flags.premiums ?? market.terms.premiums) !== market.terms.premiums) {
    // A tick does not say how its premium is paid, so the flag alone could not reach the monitor.
    throw new InputError(
      `premiums are sent as they are, so the monitor must know that they are ${flags.premiums}: set markets.${market.name}.premiums to ${flags.premiums} in its configuration, and give that with --config`,
    );
  }
  const hints = marketSections.get(market.name)?.hints;
  const { inputs, reference } = await readCommandFiles(files, { ...hints, ...flags, markets });
  if (reference.bonds.length > 0) {
    printNote(`bonds' terms are not ticks: give run their file as markets.${market.name}.bonds`);
  }
  const { speed, to = Infinity } = flags;
  const lastDay = Math.min(to, market.dayOf(Date.now()));
  const events = fileEvents(inputs, markets, { market, months: reference.cpi, lastDay });
  const pause = speed === undefined ? undefined : pauses(speed, signal);

  return (async function* () {
    for await (const event of events) {
      if (dayOf(event, markets) > to) continue;
      await pause?.(event);
      if (signal.aborted) return;
      yield event;
    }
  })();
}

function pauses(speed: number, signal: AbortSignal): (event: FileEvent) => Promise<void> {
  const pacer = new Pacer(1, signal);
  let dueMs = 0;
  let previous: number | undefined;
  return async (event) => {
    if (event.type !== 'snapshot') return;
    const time = event.ticks.find(({ instrument }) => instrument.kind !== 'cpi')?.time;
    if (time === undefined) return;
    dueMs += Math.min(LONGEST_PAUSE_MS, Math.max(0, time - (previous ?? time)) / speed);
    previous = Math.max(time, previous ?? time);
    await pacer.reach(dueMs);
  };
}

function dayOf(event: FileEvent, markets: Markets): number {
  if (event.type === 'unreadable') return -Infinity;
  if (event.type === 'close') return event.day;
  return markets.get(event.market)?.dayOf(event.ticks[0].time) ?? -Infinity;
}
