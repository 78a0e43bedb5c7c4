import type { Verdict } from '../http/routes.js';
import type { SinkStatus } from '../sinks/delivery/sink.js';

export interface ServiceStatus {
  /** Why the readings are not live, as a sentence for the page. */
  readonly trouble?: string;
  readonly cutOff?: boolean;
  readonly lag?: number;
  /** Markets that another process holds, as far as is known. */
  readonly elsewhere?: readonly string[];
  readonly sinks: Readonly<Record<string, SinkStatus>>;
}

/** Longer than a broker's restart or a rebalance. */
const CUT_OFF_MS = 120_000;

/** Ready means that the readings are live. A failing sink is named, but leaves it ready. */
export function readiness({ trouble, elsewhere = [], sinks }: ServiceStatus): Verdict {
  if (trouble) return { ok: false, detail: trouble };
  const failing = Object.keys(sinks).filter((name) => sinks[name].failing);
  const caveat = failing.length > 0 ? ` Cannot deliver to ${failing.join(', ')}.` : '';
  const standby = `Standing by: another process has ${elsewhere.join(', ')}.`;
  return { ok: true, detail: `${elsewhere.length > 0 ? standby : 'Live.'}${caveat}` };
}

/** Healthy means that nobody need step in: it is working, or has not been waiting for long. */
export class Liveness {
  private cutOffSince?: number;

  constructor(private readonly now: () => number) {}

  /** Call it often: it times an outage from when it first sees one. */
  judge({ cutOff }: ServiceStatus): Verdict {
    this.cutOffSince = cutOff ? (this.cutOffSince ?? this.now()) : undefined;
    const waitedMs = this.now() - (this.cutOffSince ?? Infinity);
    if (waitedMs < CUT_OFF_MS) return { ok: true, detail: 'Running.' };
    return { ok: false, detail: `Cut off from Kafka for ${Math.round(waitedMs / 1000)} seconds.` };
  }
}
