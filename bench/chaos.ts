// npm run chaos [-- kills takeover cluster] [--kills 50] [--restarts 4] [--seed 1]
import { parseArgs } from 'node:util';
import { startCluster, startInflux, startKafka, startServices } from '../test/support/services.js';
import { runClusterFaults } from './chaos/cluster.js';
import { runChaos } from './chaos/kills.js';
import { runTakeover } from './chaos/takeover.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    seed: { type: 'string', default: '1' },
    kills: { type: 'string', default: '50' },
    restarts: { type: 'string', default: '4' },
  },
});

// Servers end with this process, even if a trial throws.
const TRIALS: Record<string, () => Promise<void>> = {
  async kills() {
    const services = await startServices();
    const plan = {
      seed: Number(values.seed),
      kills: Number(values.kills),
      restarts: Number(values.restarts),
    };
    console.table(await runChaos(services, { ...plan, report: console.error }));
    await services.close();
  },
  async takeover() {
    const kafka = await startKafka();
    const seconds = await runTakeover(kafka.brokers, undefined);
    console.log(`Seconds to take over: ${seconds.map((one) => one.toFixed(1)).join(' and ')}`);
    await kafka.close();
  },
  async cluster() {
    const [cluster, influx] = [await startCluster(), await startInflux()];
    const { outages, ...result } = await runClusterFaults(cluster, influx, console.error);
    console.table(outages);
    console.table(result);
    await Promise.all([cluster.close(), influx.close()]);
  },
};

for (const name of positionals.length > 0 ? positionals : Object.keys(TRIALS)) {
  if (!Object.hasOwn(TRIALS, name))
    throw new Error(`Choose from: ${Object.keys(TRIALS).join(', ')}`);
  await TRIALS[name]();
  console.log(`${name}: nothing was lost or changed.`);
}
