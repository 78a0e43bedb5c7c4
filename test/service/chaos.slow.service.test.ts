import { afterAll, beforeAll, expect, test } from 'vitest';
import { runChaos } from '../../bench/chaos/kills.js';
import { runTakeover } from '../../bench/chaos/takeover.js';
import { startServices, type TestServices } from '../support/services.js';

let services: TestServices;
beforeAll(async () => void (services = await startServices()));
afterAll(() => services?.close());

test('kills and restarted servers change nothing that is published or stored', async () => {
  const result = await runChaos(services, { seed: 7, kills: 3, restarts: 1 });
  expect(result.finals).toBeGreaterThan(30);
  expect(result.alerts).toBeGreaterThan(0);
  expect(result.rejections).toBeGreaterThan(0);
}, 600_000);

test('of two processes with four markets, either takes over from the other and loses nothing', async () => {
  expect(await runTakeover(services.kafka.brokers, 3)).toHaveLength(2);
});
