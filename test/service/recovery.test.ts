import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Random } from '../../src/numerics/random.js';
import { InfluxSink } from '../../src/sinks/influx/influx-sink.js';
import { scratchFile, scratchFolder } from '../support/cli.js';
import { startReceiver } from '../support/run.js';
import { madeUpDays, takeDays } from '../support/ticks.js';
import { withoutRepeats } from '../support/topics.js';
import { createWorld, useVirtualClock } from './harness.js';
import { MONITORS } from './plans.js';

useVirtualClock();

/** Sixteen provisional readings and a final one. */
const PER_DAY = 17;
const [CV, SV] = MONITORS;
const count = (length) => Array.from({ length }, (_, index) => index + 1);
const epochsOf = (readings) => [...new Set(readings.map(({ epoch }) => epoch))];
const of = (name, messages) => messages.filter(({ monitor }) => monitor === name);

async function undisturbed(lines, sections) {
  const world = createWorld();
  world.send(lines);
  await (await world.start(sections)).stop();
  return world;
}

test('crashes at any point, with repeats removed, give what an undisturbed run gives', async () => {
  const lines = takeDays(madeUpDays({ faults: 0.03 }), 30);
  const calm = await undisturbed(lines);
  expect(calm.alerts().length).toBeGreaterThan(3);

  const [world, random] = [createWorld(), new Random(3)];
  for (let sent = 0; sent < lines.length; sent += 40) {
    world.send(lines.slice(sent, sent + 40));
    const service = await world.start({}, { crashAfter: Math.floor(120 * random.uniform()) });
    if (random.uniform() < 0.5) await service.wait(5_000);
    await service.kill();
  }
  await (await world.start()).stop();
  expect(world.readings().length).toBeGreaterThan(calm.readings().length);
  expect(withoutRepeats(world.readings())).toEqual(calm.readings());
  expect(withoutRepeats(world.alerts())).toEqual(calm.alerts());
});

test('an orderly stop and a start repeat nothing', async () => {
  const [world, days] = [createWorld(), madeUpDays()];
  for (const length of [15, 13]) {
    world.send(takeDays(days, length));
    await (await world.start()).stop();
  }
  expect(world.readings().map(({ sequence }) => sequence)).toEqual(count(28 * PER_DAY));
  expect(epochsOf(world.readings())).toHaveLength(1);
  expect(world.alerts()).toEqual(withoutRepeats(world.alerts()));
});

test('an alert that a checkpoint holds is published by the next start, if a crash kept it back', async () => {
  const lines = takeDays(madeUpDays(), 15);
  const calm = await undisturbed(lines);
  const [first] = calm.alerts();

  const world = createWorld();
  world.send(lines.slice(0, first.sequence));
  await (await world.start({}, { crashAfter: first.sequence })).kill();
  expect(world.alerts()).toEqual([]);
  await (await world.start()).stop();
  expect(world.alerts()[0]).toEqual(first);
  expect(world.readings()).toHaveLength(first.sequence);
});

test('an added monitor starts as if it had always been there, and disturbs no other', async () => {
  const lines = takeDays(madeUpDays(), 9);
  const markets = {
    us: { history: scratchFile('h.jsonl', lines.slice(0, 3 * PER_DAY).join('\n')) },
  };
  const world = createWorld();
  world.send(lines.slice(3 * PER_DAY, 6 * PER_DAY + 5));
  await (await world.start({ markets })).stop();
  // A start that sees no tick must not lose it either.
  await (await world.start({ markets, monitors: [CV, SV] })).stop();
  world.send(lines.slice(6 * PER_DAY + 5));
  const service = await world.start({ markets, monitors: [CV, SV] });
  await service.stop();

  const calm = await undisturbed(lines.slice(3 * PER_DAY), { markets, monitors: [CV, SV] });
  expect(of('cv', world.readings())).toEqual(of('cv', calm.readings()));
  const added = of('sv', world.readings());
  expect(added.map(({ sequence }) => sequence)).toEqual(count(3 * PER_DAY - 5));
  const states = (readings) => readings.map(({ state }) => state);
  expect(states(added)).toEqual(states(of('sv', calm.readings()).slice(-added.length)));
  expect(service.logs()).not.toContain('"level":"error"');
});

test('new parameters for one monitor begin a new epoch for that one alone', async () => {
  const [world, days] = [createWorld(), madeUpDays()];
  world.send(takeDays(days, 2));
  await (await world.start({ monitors: [CV, SV] })).stop();
  world.send(takeDays(days, 2));
  const service = await world.start({ monitors: [{ ...CV, model: 'afns-cv/clr-2009' }, SV] });
  await service.stop();
  expect(service.logs()).toMatch(/made with other parameters.*cv: not using the checkpoint/);
  expect(epochsOf(of('cv', world.readings()))).toHaveLength(2);
  expect(of('sv', world.readings()).map(({ sequence }) => sequence)).toEqual(count(4 * PER_DAY));
  expect(epochsOf(of('sv', world.readings()))).toHaveLength(1);
});

test('InfluxDB gets every close of an added monitor, though it was down until a crash', async () => {
  const [stored, database] = [new Set(), { down: false }];
  const server = await startReceiver();
  onTestFinished(server.close);
  const influx = { url: server.url };
  vi.spyOn(InfluxSink.prototype, 'report').mockResolvedValue();
  vi.spyOn(InfluxSink.prototype, 'send').mockImplementation(async (outputs) => {
    if (database.down) throw new Error('refused');
    for (const { data } of outputs) if (data.final) stored.add(`${data.monitor} ${data.step}`);
  });
  const lines = takeDays(madeUpDays(), 9);
  const markets = {
    us: { history: scratchFile('h.jsonl', lines.slice(0, 3 * PER_DAY).join('\n')) },
  };
  const world = createWorld();
  world.send(lines.slice(3 * PER_DAY, 6 * PER_DAY));
  await (await world.start({ markets, influx })).stop();

  database.down = true;
  world.send(lines.slice(6 * PER_DAY));
  const sections = { markets, influx, monitors: [CV, SV] };
  const cutOff = await world.start(sections);
  await cutOff.wait(5_000);
  await cutOff.kill();

  database.down = false;
  const service = await world.start(sections);
  while (!service.logs().includes('history is stored')) await service.wait(100);
  await service.stop();
  const steps = lines.flatMap((line) => JSON.parse(line).close ?? []);
  expect(stored).toEqual(new Set(steps.flatMap((step) => [`cv ${step}`, `sv ${step}`])));
});

test('ticks that age out unread begin a new epoch, and ones that were read do not', async () => {
  const [world, days] = [createWorld(), madeUpDays()];
  const expire = () => world.log.topic('ticks').forgetBefore(world.log.topic('ticks').end);
  for (const unread of [0, 0, 1]) {
    world.send(takeDays(days, unread));
    expire();
    world.send(takeDays(days, 1));
    await (await world.start()).stop();
  }
  const sequences = world.readings().map(({ sequence }) => sequence);
  expect(sequences).toEqual([...count(2 * PER_DAY), ...count(PER_DAY)]);
  expect(epochsOf(world.readings())).toHaveLength(2);
});

test("a feed's messages that age out before they are relayed begin a new epoch too", async () => {
  const [world, vendor] = [createWorld(), { feed: 'vendor' }];
  const fields = { symbol: 's', value: 'v', time: 't' };
  const symbols = { 'T*': 'nominal-zero:*y' };
  const feeds = [{ topic: 'vendor', from: 'earliest', market: 'us', fields, symbols }];
  const quote = (minute) => JSON.stringify({ s: 'T5', v: 4, t: `2026-03-24T14:0${minute}:00Z` });
  async function relay(minutes) {
    world.send(minutes.map(quote), vendor);
    const service = await world.start({ feeds });
    await service.wait(30_000);
    await service.stop();
    return service.logs();
  }
  await relay([0]);
  await relay([1]);
  world.send([2, 3].map(quote), vendor);
  world.log.topic(vendor).forgetBefore(4);
  expect(await relay([4])).toMatch(/offsets 2 to 3 of vendor\[0\] aged out/);
  await relay([5]);
  expect(world.readings().map(({ sequence }) => sequence)).toEqual([1, 2, 1, 2]);
  expect(epochsOf(world.readings())).toHaveLength(2);
});

const SILENT = { alerts: [{ kind: 'silent', name: 'quiet', for: '20s' }] };

test('a silent feed fires once, stays firing through a crash, and resolves once', async () => {
  const world = createWorld();
  const states = () => withoutRepeats(world.alerts()).map(({ state }) => state);
  const first = await world.start(SILENT);
  await first.wait(15_000);
  expect(states()).toEqual([]);
  await first.wait(10_000);
  await first.kill();

  const second = await world.start(SILENT);
  await second.wait(30_000);
  expect(states()).toEqual(['firing']);
  world.send(takeDays(madeUpDays(), 1));
  await second.wait(2_000);
  expect(states()).toEqual(['firing', 'resolved']);
});

test('a process that has been replaced raises no alert, and says that it only stands by', async () => {
  const [world, ticks] = [createWorld(), takeDays(madeUpDays({ ticksPerDay: 60 }), 1)];
  world.send(ticks.splice(0, 10));
  const replaced = await world.start(SILENT);
  await replaced.wait(1_000);
  const successor = await world.start(SILENT);
  while (ticks.length > 1) {
    world.send(ticks.splice(0, 1));
    await successor.wait(1_000);
  }
  expect(world.alerts()).toEqual([]);

  const ask = async ({ state }, path) => (await fetch(`${state.url}${path}`)).json();
  expect(await ask(replaced, '/readyz')).toEqual({
    ok: true,
    detail: 'Standing by: another process has us.',
  });
  expect((await ask(replaced, '/api/latest')).readings).toEqual([]);
  expect((await ask(successor, '/api/latest')).readings).toMatchObject([{ sequence: 60 }]);
});

test('with a checkpoint file, days that were missed are published once, however long they take', async () => {
  const file = join(scratchFolder(), 'checkpoints');
  async function finalsOf(days) {
    const history = scratchFile('h.jsonl', takeDays(madeUpDays(), days).join('\n'));
    const world = createWorld({ durable: false, file });
    const published = vi.spyOn(world.log, 'append');
    // The interval's timer goes off while the history is still being read.
    let turn;
    const hurry = () => (vi.advanceTimersByTime(100), (turn = setImmediate(hurry)));
    hurry();
    const sections = { markets: { us: { history } }, checkpoints: { intervalSeconds: 0.1 } };
    const service = await world.start(sections);
    clearImmediate(turn);
    await service.stop();
    return published.mock.calls.filter(([, { value }]) => JSON.parse(value).final).length;
  }
  expect([await finalsOf(2), await finalsOf(12), await finalsOf(12)]).toEqual([0, 10, 0]);
});
