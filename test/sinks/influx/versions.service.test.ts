import { describe, expect, it, onTestFinished } from 'vitest';
import { checkInflux } from '../../../src/service/check/check-influx.js';
import { InfluxSink } from '../../../src/sinks/influx/influx-sink.js';
import { influxSettingsSchema } from '../../../src/sinks/influx/settings.js';
import { bond, DAY, readingAt, START } from '../../monitor/alerts/readings.js';
import { startLaterInflux, TOKEN } from '../../support/later-influx.js';
import { sharedInflux, uniqueName } from '../../support/services.js';

const close = (time: number, deflation: number, rest = {}) => ({
  type: 'reading',
  data: readingAt(time, deflation, { final: true, ...rest }),
});
const restated = [
  close(START, 0.9, { bonds: [bond('AAAAAAAA1', 1)] }),
  close(START, 0.1, { revision: 1 }),
];

async function setUp(major: 2 | 3, ...policies: string[]) {
  const [real, database] = [await sharedInflux(), uniqueName('later')];
  const server = await startLaterInflux(major, real, database);
  for (const policy of policies) await server.create(policy);
  const settings = influxSettingsSchema.parse({ url: server.url, database, token: TOKEN });
  const warnings: string[] = [];
  const sink = new InfluxSink(settings, { warn: (text) => warnings.push(text) });
  onTestFinished(async () => {
    sink.close();
    await real.query(`DROP DATABASE "${database}"`);
  });
  const stored = (what: string) => real.query(`SELECT ${what}`, database);
  return { server, settings, database, sink, warnings, stored };
}

describe.each([
  [
    2,
    '2.7.12',
    (db) => [
      `influx v1 dbrp create --db ${db} --rp history --bucket-id ITS_ID --default`,
      `influx bucket create --name ${db}-ticks --retention 7d`,
    ],
  ],
  [
    3,
    '3.8.0',
    (db) => [
      `influxdb3 create database ${db}/history`,
      `influxdb3 create database --retention-period 7d ${db}/ticks`,
    ],
  ],
])('InfluxDB %i', (major, version, commands) => {
  it('names what the user must create, and stores once that is there', async () => {
    const { server, settings, database, sink, warnings, stored } = await setUp(major);
    const [forHistory, forTicks] = commands(database);
    const batch = [close(START, 0.1), close(Date.now(), 0.2, { final: false })];
    const { status, detail } = await checkInflux(settings);
    expect(status).toBe('failed');
    for (const part of [`is version ${version}.`, forHistory, forTicks])
      expect(detail).toContain(part);
    await expect(sink.send(batch)).rejects.toThrow(detail);

    await server.create('history');
    expect((await checkInflux(settings)).detail).not.toContain(forHistory);
    await expect(sink.send(batch)).rejects.toThrow(forTicks);

    await server.create('ticks');
    await sink.send(batch);
    expect((await checkInflux(settings)).detail).toContain('is ready');
    expect(await stored('deflation FROM history.horizon')).toMatchObject([{ deflation: 0.1 }]);
    expect(await stored('deflation FROM ticks.horizon')).toMatchObject([{ deflation: 0.2 }]);
    expect([warnings, server.statements.filter((q) => !q.startsWith('SHOW'))]).toEqual([[], []]);
  });

  it('asks for a token, and never repeats a wrong one', async () => {
    const { settings } = await setUp(major, 'history', 'ticks');
    expect(await checkInflux({ ...settings, token: undefined, password: 's3cret' })).toMatchObject({
      status: 'failed',
      detail: expect.stringMatching(/HTTP 401.* 2 and 3 take influx.token$/),
    });
    const { detail } = await checkInflux({ ...settings, token: 's3cret' });
    expect(detail).toMatch(/check influx.token$/);
    expect(detail).not.toContain('s3cret');
  });

  it('keeps the good points of a request that one bad point spoils', async () => {
    const { sink, warnings, stored } = await setUp(major, 'history', 'ticks');
    await sink.send([
      close(START, 0.1),
      close(Date.parse('2300-01-01'), 0.5),
      close(START + DAY, 0.2),
    ]);
    expect(await stored('deflation FROM history.horizon')).toMatchObject([
      { deflation: 0.1 },
      { deflation: 0.2 },
    ]);
    expect(warnings).toContainEqual(expect.stringContaining('time outside range'));
  });
});

it('replaces a restated close on InfluxDB 2', async () => {
  const { settings, sink, warnings, stored } = await setUp(2, 'history', 'ticks');
  for (const final of restated) await sink.send([final]);
  expect(await stored('deflation FROM history.horizon')).toMatchObject([{ deflation: 0.1 }]);
  expect([await stored('* FROM history.bond'), warnings]).toEqual([[], []]);
  expect((await checkInflux(settings)).status).toBe('ok');
});

it.each([
  [2, 'history is not the default policy'],
  [3, 'InfluxDB 3 cannot delete points'],
])('warns where InfluxDB %i cannot replace a restated close', async (major, why) => {
  const { server, settings, sink, warnings, stored } = await setUp(major);
  await server.create('history', false);
  await server.create('ticks', true);
  expect(await checkInflux(settings)).toMatchObject({
    status: 'warning',
    detail: expect.stringContaining(why),
  });
  for (const final of restated) await sink.send([final]);
  expect(warnings).toEqual([expect.stringContaining(why)]);
  expect(await stored('revision FROM history.reading')).toMatchObject([{ revision: 1 }]);
  expect(server.statements.join()).not.toContain('DELETE');
});
