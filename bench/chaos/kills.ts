import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { Random } from '../../src/numerics/random.js';
import type { Running } from '../../test/support/run.js';
import type { TestServices } from '../../test/support/services.js';
import { type ChaosResult, compareWithCalm } from './compare.js';

export interface ChaosPlan {
  readonly seed: number;
  readonly kills: number;
  /** Of the broker, and as many of InfluxDB. Every second one is by SIGKILL. */
  readonly restarts: number;
  readonly report?: (line: string) => void;
}

const KILLS_WHILE_STARTING = 0.2;

/** Kills a monitor again and again while its servers restart. It throws if anything is lost or changed. */
export function runChaos(services: TestServices, plan: ChaosPlan): Promise<ChaosResult> {
  const { kafka, influx } = services;
  const trial = { brokers: kafka.brokers, influx, name: `chaos-${plan.seed}`, seed: plan.seed };
  return compareWithCalm(trial, (start) => disturb(services, plan, start));
}

async function disturb(
  { kafka, influx }: TestServices,
  { seed, kills, restarts, report }: ChaosPlan,
  start: () => Running,
): Promise<void> {
  const random = new Random(seed);
  const outages = Array.from({ length: 2 * restarts }, (_, index) => ({
    beforeKill: 1 + Math.floor((kills * (index + random.uniform())) / (2 * restarts)),
    server: index % 2 === 0 ? kafka : influx,
    abrupt: index % 4 < 2,
  }));
  for (let kill = 1; kill <= kills; kill++) {
    const run = start();
    const due = outages.filter(({ beforeKill }) => beforeKill === kill);
    const early = random.uniform() < KILLS_WHILE_STARTING && due.length === 0;
    if (!early) await run.ready();
    for (const { server, abrupt } of due) {
      report?.(`restarting ${server === kafka ? 'Kafka' : 'InfluxDB'}`);
      await (abrupt ? server.kill() : server.stop());
      await sleep(2_000 * random.uniform());
      await server.restart();
      // The same process must come through the outage by itself.
      const before = await run.metric('latency_seconds_count');
      const movesOn = async (): Promise<boolean> =>
        (await run.get('/readyz')).ok && (await run.metric('latency_seconds_count')) !== before;
      await run.until('ticks after the outage', movesOn);
    }
    await sleep((early ? 4_000 : 2_500) * random.uniform());
    assert(run.isRunning(), `The monitor ended by itself:\n${run.output.stderr.slice(-4_000)}`);
    await run.stop('SIGKILL');
    report?.(`kill ${kill} of ${kills}`);
  }
}
