import { believedTime, decodeRecord } from '../market/decode.js';
import type { End, MarketEvent, RawRecord } from '../market/events.js';
import { InputError, messageOf, validated } from '../market/input-error.js';
import { type Command, commandSchema } from '../monitor/commands.js';
import { serialise } from '../monitor/json/serialise.js';
import type { Output } from '../monitor/output.js';
import { SIMULATED_HEADER } from '../sources/simulator/settings.js';
import type { Claim, Log, LogRecord } from '../transport/log.js';
import type { Context } from './context.js';

/** What a record of the ticks topic can hold. */
export type LogEvent = Exclude<MarketEvent, End> | Command;

const TOPICS = { reading: 'readings', alert: 'alerts', rejected: 'rejected' } as const;

export function appendOutput(log: Log, output: Output): void {
  const { type, data } = output;
  // Released readers of the alerts topic expect only alerts, so actions go to the journal.
  if (type === 'action') return;
  const transient = type === 'reading' && !data.final;
  log.append(TOPICS[type], { key: data.market ?? null, value: serialise(data), transient });
}

/** Resolves once the log has it. Whichever process holds the market then obeys it. */
export function sendCommand(log: Log, command: Command): Promise<void> {
  return log.appendCommand(command.market, JSON.stringify(command));
}

export function eventsOf(record: LogRecord, claim: Claim, { config, log }: Context): LogEvent[] {
  const place = `${claim.name}@${record.offset}`;
  if (record.command !== undefined) return [commandIn(record.command, place)];
  // Our own sources may date a day's closes a little ahead of the clock.
  const receivedAt = log.durable ? believedTime(record.time, Date.now()) : undefined;
  const text = record.value?.toString() ?? '';
  return decodeTicks(record, { type: 'record', text, place, receivedAt }, config);
}

/** Made-up ticks must never come out as real readings. */
export function decodeTicks(
  { headers }: Pick<LogRecord, 'headers'>,
  record: RawRecord,
  { simulator, markets }: Context['config'],
): Exclude<MarketEvent, End>[] {
  if (headers?.[SIMULATED_HEADER] === undefined || simulator) {
    return decodeRecord(record, markets).filter((event) => event.type !== 'end');
  }
  const reason = 'a simulated tick; add "simulator: {}" to the configuration to watch it';
  return [
    { type: 'unreadable', code: 'malformed', reason, place: record.place, text: record.text },
  ];
}

function commandIn(text: string, place: string): LogEvent {
  try {
    return validated(commandSchema, JSON.parse(text), 'a command');
  } catch (error) {
    if (!(error instanceof InputError || error instanceof SyntaxError)) throw error;
    return { type: 'unreadable', code: 'malformed', reason: messageOf(error), place, text };
  }
}
