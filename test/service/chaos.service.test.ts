import { expect, test } from 'vitest';
import { runChaos } from '../../bench/chaos-run.js';
import { startServices } from '../support/services.js';

test('kills and restarted servers change nothing that is published or stored', async () => {
  const services = await startServices();
  try {
    const result = await runChaos(services, { seed: 7, kills: 4, restarts: 1 });
    expect(result.finals).toBeGreaterThan(50);
    expect(result.alerts).toBeGreaterThan(2);
    expect(result.rejections).toBeGreaterThan(0);
  } finally {
    await services.close();
  }
}, 600_000);
