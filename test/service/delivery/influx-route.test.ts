import { expect, test } from 'vitest';
import { worthParsing } from '../../../src/service/delivery/influx-route.js';
import { Desk } from '../../../src/service/desk.js';
import { madeUpDays, takeDays } from '../../support/ticks.js';
import { eventsOf, planOf } from '../plans.js';

test("only finals, and each monitor's last provisional reading of a slot, are parsed", async () => {
  const desk = new Desk(await planOf());
  const messages = eventsOf(takeDays(madeUpDays(), 2))
    .flatMap((event) => desk.feed(event))
    .map(({ data }, offset) => ({
      offset: String(offset),
      value: Buffer.from(JSON.stringify(data)),
    }));
  const sink = {
    slotOf: (time) => Math.floor(time / 86_400_000),
    keepsTickAt: (time) => time > Date.parse('1990-01-02'),
  };
  const kept = worthParsing(messages, sink).map(({ value }) => JSON.parse(String(value)));
  // Each day has sixteen provisional readings and then a final one.
  expect(kept.map(({ monitor, sequence }) => `${monitor} ${sequence}`)).toEqual(
    [17, 33, 34].flatMap((sequence) => [`cv ${sequence}`, `sv ${sequence}`]),
  );
});
