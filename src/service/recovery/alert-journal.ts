import { z } from 'zod';
import { type AlertLogEntry, alertLogEntrySchema } from '../../monitor/alerts/board.js';
import type { Log, CheckpointWrite } from '../../transport/log.js';

/** How many of a market's alerts and actions are kept beside its checkpoint. */
export const JOURNAL_ENTRIES = 5_000;
const PREFIX = 'alert/';

const recordSchema = z.object({
  version: z.literal(1),
  number: z.int(),
  entry: alertLogEntrySchema,
});

/**
 * Collects a market's alerts and operators' actions until they are stored beside its checkpoint,
 * where the newest overwrite the oldest. Any process can then show the alert log, even after the
 * alerts topic has dropped them.
 */
export class AlertJournal {
  private readonly waiting: CheckpointWrite['entries'][number][] = [];

  /** `count` is how many entries the market has ever had. */
  constructor(public count: number) {}

  add(entry: AlertLogEntry): void {
    const number = this.count++;
    const text = JSON.stringify({ version: 1, number, entry });
    this.waiting.push([`${PREFIX}${number % JOURNAL_ENTRIES}`, text]);
  }

  /** Call `done` once they are stored. */
  pendingWrite(): { entries: CheckpointWrite['entries']; done(): void } {
    const entries = [...this.waiting];
    return { entries, done: () => void this.waiting.splice(0, entries.length) };
  }
}

/** The stored entries from a number on, oldest first. One that cannot be read is left out. */
export function readJournal(log: Log, market: string, from = 0): AlertLogEntry[] {
  return log
    .entries(market, PREFIX)
    .filter((text) => Number(/"number":(\d+)/.exec(text)?.[1]) >= from)
    .flatMap((text) => recordSchema.safeParse(parsed(text)).data ?? [])
    .sort((a, b) => a.number - b.number)
    .map(({ entry }) => entry);
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
