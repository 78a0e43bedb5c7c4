// Nothing here imports vitest, so benchmarks and scripts can use it too.
import { startInflux } from './influx.js';
import { startKafka } from './kafka.js';

export { startInflux, type TestInflux } from './influx.js';
export { startCluster, startKafka, type TestCluster, type TestKafka } from './kafka.js';
export { findProgram } from './programs.js';
export { sharedInflux, sharedKafka, sharedServices, uniqueName } from './shared.js';
export { freePort, waitFor } from './servers/server.js';

export type TestServices = Awaited<ReturnType<typeof startServices>>;

/** A broker and an InfluxDB of your own, to kill or reconfigure. Most tests use `sharedServices`. */
export async function startServices(kafkaOptions?: Parameters<typeof startKafka>[0]) {
  const influx = await startInflux();
  const kafka = await startKafka(kafkaOptions).catch(async (error) => {
    await influx.close();
    throw error;
  });
  const close = async () => void (await Promise.all([kafka.close(), influx.close()]));
  return { kafka, influx, close };
}
