import type { Verdict } from '../http/routes.js';
import type { ModeStatus } from './context.js';

/** Longer than a broker's restart or a rebalance. */
const CUT_OFF_MS = 120_000;

/** Ready means that the readings are live. A sink's outage is told, but does not blind the desk. */
export function readiness({ trouble, sinks }: ModeStatus): Verdict {
  if (trouble) return { ok: false, detail: trouble };
  const failing = Object.keys(sinks).filter((name) => sinks[name].failing);
  const caveat = failing.length > 0 ? ` Cannot deliver to ${failing.join(', ')}.` : '';
  return { ok: true, detail: `Live.${caveat}` };
}

/** Healthy means that nobody need step in: it is working, or has not been waiting for long. */
export class Liveness {
  private cutOffSince?: number;

  constructor(private readonly now: () => number) {}

  /** Call it often: it times an outage from when it first sees one. */
  judge({ cutOff }: ModeStatus): Verdict {
    this.cutOffSince = cutOff ? (this.cutOffSince ?? this.now()) : undefined;
    const waitedMs = this.now() - (this.cutOffSince ?? Infinity);
    if (waitedMs < CUT_OFF_MS) return { ok: true, detail: 'Running.' };
    return { ok: false, detail: `Cut off from Kafka for ${Math.round(waitedMs / 1000)} seconds.` };
  }
}
