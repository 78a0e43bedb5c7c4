import { afterAll, beforeAll, expect, test } from 'vitest';
import { partitionsOf, runClusterFaults } from '../../bench/chaos/cluster.js';
import { cli } from '../support/cli.js';
import { configFile, startRun } from '../support/run.js';
import { sharedInflux, startCluster, type TestCluster } from '../support/services.js';

let cluster: TestCluster;
beforeAll(async () => void (cluster = await startCluster()));
afterAll(() => cluster?.close());

test('freezing or killing a leader or the coordinator loses nothing, shows, and passes', async () => {
  const { outages, alerts } = await runClusterFaults(cluster, await sharedInflux());
  expect(alerts).toBeGreaterThan(0);
  expect(outages).toHaveLength(5);
  for (const { fault, shownAfter, overAfter } of outages) {
    if (fault.startsWith('freeze')) expect(shownAfter, fault).toBeLessThan(15);
    expect(overAfter, fault).toBeLessThan(45);
  }
}, 900_000);

test('topics get three replicas, and check warns of any that has one', async () => {
  const { brokers } = cluster;
  const monitors = [{ name: 'us-cv', market: 'us', model: 'afns-cv/clr-2010' }];
  const config = (kafka) => ['--config', configFile({ monitors, kafka: { brokers, ...kafka } })];
  const check = async (kafka = {}) => (await cli(['check', '--json', ...config(kafka)])).stdout;
  const replicasAfterRun = async (kafka = {}) => {
    const run = startRun(config(kafka));
    await run.ready().finally(() => run.stop());
    const partitions = [...(await partitionsOf(brokers))];
    return Object.fromEntries(partitions.map(([topic, { replicas }]) => [topic, replicas.length]));
  };

  expect(await check()).toContain('with 3 replicas');
  expect(await check({ replicationFactor: 1 })).toContain('each new topic has one replica');
  expect(await replicasAfterRun()).toMatchObject({ 'market.ticks': 3, 'deflation.checkpoints': 3 });
  expect(await check()).not.toContain('replica');

  const topics = { alerts: 'lonely' };
  expect(await replicasAfterRun({ topics, replicationFactor: 1 })).toMatchObject({ lonely: 1 });
  expect(await check({ topics })).toContain('lonely has one replica on 3 brokers');
});
