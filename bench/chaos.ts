// npm run build && npx tsx bench/chaos.ts [--kills 50] [--restarts 4] [--seed 1]
import { parseArgs } from 'node:util';
import { startServices } from '../test/support/services.js';
import { runChaos } from './chaos-run.js';
import { runTakeover } from './chaos-takeover.js';

const { values } = parseArgs({
  options: {
    seed: { type: 'string', default: '1' },
    kills: { type: 'string', default: '50' },
    restarts: { type: 'string', default: '4' },
  },
});
const services = await startServices();
try {
  const result = await runChaos(services, {
    seed: Number(values.seed),
    kills: Number(values.kills),
    restarts: Number(values.restarts),
    report: (line) => console.error(line),
  });
  console.log('Nothing was lost or changed.');
  console.table(result);
  const seconds = await runTakeover(services.kafka.brokers, undefined);
  console.log(`Seconds to take over: ${seconds.map((one) => one.toFixed(1)).join(' and ')}`);
} finally {
  await services.close();
}
