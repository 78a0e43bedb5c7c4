import { expect, test } from 'vitest';
import { Liveness } from '../../src/service/probes.js';

test('a process is unhealthy after two unbroken minutes without Kafka', () => {
  let now = 0;
  const liveness = new Liveness(() => now);
  const at = (seconds, cutOff) => (
    (now = 1000 * seconds),
    liveness.judge({ cutOff, sinks: {} }).ok
  );
  expect([at(0, true), at(119, true), at(120, true)]).toEqual([true, true, false]);
  expect([at(121, false), at(122, true), at(241, true)]).toEqual([true, true, true]);
});
