import { execFile } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { parseEnv, promisify } from 'node:util';
import { expect, it, onTestFinished } from 'vitest';
import { checkInflux } from '../../src/service/check/check-influx.js';
import { loadConfig } from '../../src/service/config/load-config.js';
import { basicAuthorization } from '../../src/sinks/delivery/post.js';
import { InfluxSink } from '../../src/sinks/influx/influx-sink.js';
import { readingAt, START } from '../monitor/alerts/readings.js';
import { influxClient, startInflux } from '../support/influx.js';
import { temporaryFolder } from '../support/servers/process.js';
import { BOARDS, openBoard, panelsOf } from './provisioned.js';

it("lets compose's monitor write, Grafana only read, and nobody else in", async () => {
  const influx = await startInflux({ authenticates: true });
  onTestFinished(() => influx.close());
  const logins = temporaryFolder('logins');
  for (const user of ['monitor', 'grafana']) mkdirSync(join(logins, user));
  const fileOf = (user: string) => join(logins, user, 'influx.env');
  const loginOf = (user: string) => parseEnv(readFileSync(fileOf(user), 'utf8'));
  const clientOf = (user: string) => influxClient(influx.port, basicAuthorization(user, loginOf(user).INFLUX_LOGIN_PASSWORD));
  const start = () => promisify(execFile)('sh', ['scripts/influx-users.sh', influx.url, 'deflation', logins]);

  await start();
  const settings = { ...loadConfig('streams/compose.yaml', loginOf('monitor')).influx, url: influx.url };
  expect(settings.password).toMatch(/^[0-9a-f]{48}$/);
  const asReader = { ...settings, username: 'grafana', password: loginOf('grafana').INFLUX_LOGIN_PASSWORD };
  expect(await checkInflux(asReader)).toMatchObject({
    status: 'failed',
    detail: expect.stringContaining('An administrator must run: CREATE RETENTION POLICY "history"'),
  });

  const sink = new InfluxSink(settings, { warn: expect.fail });
  await sink.send([{ type: 'reading', data: readingAt(START, 0.25, { final: true }) }]);
  sink.close();

  // Later starts keep the monitor's password, and replace a lost one of Grafana's.
  await start();
  rmSync(fileOf('grafana'));
  await start();
  expect(loginOf('monitor').INFLUX_LOGIN_PASSWORD).toBe(settings.password);

  const grafana = clientOf('grafana');
  await expect(grafana.query('DROP DATABASE deflation')).rejects.toThrow('not authorized');
  await expect(grafana.query('DELETE FROM horizon', 'deflation')).rejects.toThrow('not authorized');
  await expect(influx.query('SELECT * FROM history.horizon', 'deflation')).rejects.toThrow('authentication');
  const board = BOARDS['deflation-risk'];
  const { show } = await openBoard(grafana, board, { from: 0, to: START });
  expect(await show(panelsOf(board)[0])).toMatchObject([{ deflation: 0.25 }]);

  rmSync(fileOf('monitor'));
  await expect(start()).rejects.toThrow('authorization failed');
});
