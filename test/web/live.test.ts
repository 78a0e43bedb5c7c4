import { expect, test } from 'vitest';
import { Live } from '../../src/web/data/live.js';
import { reading } from '../http/samples.js';

const sent = (sequence) => ({
  markets: [{ monitors: [{ monitor: 'us-cv', epoch: 'e1', sequence }] }],
});

test('the stream is as late as the oldest reading that was sent and has not come', () => {
  const live = new Live();
  live.addReading(reading({ sequence: 1 }).data, 0);
  live.expect(sent(5), 1000, 1010);
  live.expect(sent(9), 3000, 3010);
  expect(live.lagMs(3200)).toBe(2200);
  live.addReading(reading({ sequence: 6 }).data, 3300);
  expect(live.lagMs(3400)).toBe(2300);
  live.addReading(reading({ sequence: 9 }).data, 3500);
  live.expect(sent(9), 5000, 5010);
  expect(live.lagMs(9000)).toBe(10);
});

test('a restated close becomes the previous close, and never the latest reading', () => {
  const live = new Live();
  const close = { step: '2008-11-20', final: true };
  const [first, today, restated] = [close, {}, { ...close, revision: 1 }].map(
    (one) => reading(one).data,
  );
  for (const one of [first, today, restated]) live.addReading(one, 0);
  expect(live.readings('us')).toEqual([today]);
  expect(live.closeBefore(today)).toBe(restated);
});
