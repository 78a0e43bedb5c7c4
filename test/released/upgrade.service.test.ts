// A desk that ran commit f074f7f upgrades, and starts again with the same configuration.
import { readFileSync } from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { configFile, startRun } from '../support/run.js';
import { sharedServices, uniqueName } from '../support/services.js';
import { createTopics } from '../support/topics.js';
import {
  releasedFile,
  releasedTicks,
  releasedTopic,
  restoreReleasedSeries,
  samplePath,
} from './samples.js';
import { lacking, metricsIn, pathsIn } from './surface.js';

const ROUTES = [
  '/',
  '/main.js',
  '/style.css',
  '/api/latest',
  '/api/history',
  '/healthz',
  '/readyz',
];
const { before, after } = releasedTicks();
const lastStep = JSON.parse(after.at(-1)).close;

async function start(config) {
  const run = startRun(['--config', configFile(config)]);
  onTestFinished(() => run.stop('SIGKILL'));
  await run.ready();
  return run;
}

const ofOldMonitors = (sample, messages) =>
  messages.filter(({ monitor }) => sample.latest.readings.some((old) => old.monitor === monitor));
const place = ({ monitor, epoch, sequence, step, final }) =>
  `${monitor} ${epoch} ${sequence} ${step} ${final}`;
const places = (readings) => readings.map(place).sort();
const firing = (alerts) =>
  [...new Map(alerts.map((alert) => [alert.id, alert])).values()]
    .filter(({ state }) => state === 'firing')
    .map(({ id, epoch, sequence }) => `${id} ${epoch} ${sequence}`);

/** The old monitors have gone on from where they stopped, to where the old build would be. */
async function expectContinued(run, sample, desk) {
  const expected = [...new Map(sample.next.readings.map((one) => [one.monitor, one])).values()];
  const readings = await run.until('the last close', async () => {
    const found = ofOldMonitors(sample, (await run.latest()).readings);
    const closed = found.filter(({ final, step }) => final && step === lastStep);
    return closed.length === expected.length && closed;
  });
  expect(places(readings)).toEqual(places(expected));
  expect(
    lacking(pathsIn(readings), pathsIn(expected.map((one) => ({ ...one, health: {} })))),
  ).toEqual([]);
  // The papers' sets have since been corrected, and so give other states.
  if (desk === 'papers') return;
  for (const { monitor, state } of expected) {
    const ours = readings.find((one) => one.monitor === monitor).state;
    expect(ours).toEqual(state.map((value) => expect.closeTo(value, 9)));
  }
}

describe.each(['defaults', 'papers'])('with the %s monitors', (desk) => {
  test('the checkpoints topic keeps epochs, sequences and firing alerts', async () => {
    const { kafka, influx } = await sharedServices();
    const name = uniqueName('upgrade');
    const topics = await createTopics(kafka.brokers, name);
    onTestFinished(() => topics.close());
    const sample = releasedTopic(desk, name, topics.names.ticks);
    for (const record of sample.records)
      topics.producer.send({ topic: topics.names.checkpoints, ...record });
    await topics.send(before);
    const stored = () =>
      influx.query(
        "SELECT * FROM history.horizon WHERE monitor =~ /us-[cs]v/ AND time < '2008-10-28'",
        name,
      );
    if (desk === 'defaults') await restoreReleasedSeries(influx.url, name);
    const rows = desk === 'defaults' ? await stored() : undefined;

    const database = { url: influx.url, database: name };
    const run = await start({ ...sample.config, kafka: topics.section, influx: database });
    const resumed = await run.latest();
    expect(places(ofOldMonitors(sample, resumed.readings))).toEqual(places(sample.latest.readings));
    expect(sample.firing.length).toBeGreaterThan(2);
    expect(lacking(firing(resumed.alerts), firing(sample.firing))).toEqual([]);

    await topics.send([...after, 'not a tick']);
    await expectContinued(run, sample, desk);
    for (const route of ROUTES)
      expect([route, (await run.get(route)).status]).toEqual([route, 200]);
    const { metrics } = JSON.parse(readFileSync(samplePath('surface.json'), 'utf8'));
    // A counter has no labels until it has counted.
    const wanted = metrics.filter((metric) => !metric.includes('alerts_total{'));
    await expect
      .poll(async () => lacking(metricsIn(await (await run.get('/metrics')).text()), wanted), {
        timeout: 30_000,
      })
      .toEqual([]);
    expect(await run.stop()).toBe(0);

    const firedAgain = (await topics.alerts()).filter(
      ({ id, state }) => state === 'firing' && sample.firing.some((old) => old.id === id),
    );
    expect(firedAgain).toEqual([]);
    if (!rows) return;
    expect(rows).toHaveLength(2 * 5 * 21);
    expect(await stored()).toMatchObject(rows);
  });

  test('the checkpoint file keeps them too', async () => {
    const stopped = releasedFile(desk, before);
    const run = await start(stopped.config);
    const resumed = await run.latest();
    expect(places(ofOldMonitors(stopped, resumed.readings))).toEqual(
      places(stopped.latest.readings),
    );
    expect(stopped.firing.length).toBeGreaterThan(1);
    expect(lacking(firing(resumed.alerts), firing(stopped.firing))).toEqual([]);
    await run.stop();

    const later = releasedFile(desk, [...before, ...after]);
    await expectContinued(await start(later.config), later, desk);
  });
});
