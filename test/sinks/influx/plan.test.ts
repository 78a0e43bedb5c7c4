import { expect, test } from 'vitest';
import { worthParsing } from '../../../src/sinks/influx/plan.js';
import { Engine } from '../../../src/monitor/engine.js';
import { madeUpDays, takeDays } from '../../support/ticks.js';
import { eventsOf, planOf } from '../../service/plans.js';

test("only finals, and each monitor's last provisional reading of a slot, are parsed", async () => {
  const engine = new Engine(await planOf());
  const messages = eventsOf(takeDays(madeUpDays(), 2))
    .flatMap((event) => engine.accept(event))
    .map(({ data }, offset) => ({
      offset,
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
