import { printable } from '../terminal/printer.js';
import type { Health } from '../../monitor/reading.js';
import type { Start } from './options.js';

/** Where the figures below come from, and what is wrong with them. */
export function heading({ model, state, reading }: Start, health?: Health): string {
  const when =
    reading && (reading.final ? `at the close of ${reading.step}` : `at ${reading.time}`);
  // After its factors the joint model has many entries that are mostly zero.
  const factors = state
    .map((value, i) => `${model.stateNames[i]} ${Number(value.toPrecision(5))}`)
    .filter((_, i) => i < model.stationary.size || state[i] !== 0);
  const lines = [
    ...(reading?.simulated ? ['SIMULATED MARKET: these figures are not real.'] : []),
    reading ? `${reading.monitor}, ${model.id}, ${when}` : model.id,
    ...(reading?.partial ? ['Early in its step: a usual kind of quote is yet to come.'] : []),
    `State: ${factors.join(', ')}`,
    ...(health && (reading || health.status !== 'ok') ? healthLines('Health', health) : []),
  ];
  return printable(`${lines.join('\n')}\n`);
}

export function healthLines(title: string, { status, reasons }: Health): string[] {
  return [`${title}: ${status}`, ...reasons.map(({ message }) => `  ${message}`)];
}
