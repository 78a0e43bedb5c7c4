import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { expect, it, onTestFinished } from 'vitest';
import { parse } from 'yaml';
import { provisioningFiles } from '../../scripts/dashboards/provisioning.js';
import { containerRunner, inContainerOrLocally } from '../support/servers/container.js';
import { launch } from '../support/servers/server.js';
import { freePort, startServices, waitFor } from '../support/services.js';
import { CHOSEN } from './expected-panels.js';
import { fillDatabase } from './filled-database.js';
import { BOARDS, interpolate, openBoard, panelsOf, RULES } from './provisioned.js';

const dockerRuns = () =>
  inContainerOrLocally(
    async () => Boolean(await (await import('testcontainers')).getContainerRuntimeClient()),
    async () => false,
  );

/** The image that compose names, with our provisioning. Gives a function that calls its API. */
async function startGrafana(influxPort: number) {
  const { TestContainers } = await import('testcontainers');
  await TestContainers.exposeHostPorts(influxPort);
  const [port, password] = [await freePort(), randomUUID()];
  const files = Object.entries(provisioningFiles());
  const runner = await containerRunner({
    image: parse(readFileSync('docker-compose.yml', 'utf8')).services.grafana.image,
    ports: [port],
    files: Object.fromEntries(files.map(([name, text]) => [`/etc/grafana/provisioning/${name.replace('notifications/', 'alerting/')}`, text])),
    script: [
      `GF_SERVER_HTTP_PORT=${port} GF_SECURITY_ADMIN_PASSWORD=${password}`,
      'GF_ANALYTICS_REPORTING_ENABLED=false GF_ANALYTICS_CHECK_FOR_UPDATES=false',
      'GF_ANALYTICS_CHECK_FOR_PLUGIN_UPDATES=false GF_PLUGINS_PREINSTALL_DISABLED=true',
      `INFLUX_URL=http://host.testcontainers.internal:${influxPort} INFLUX_DATABASE=deflation`,
      'GRAFANA_ALERT_TYPE=webhook GRAFANA_ALERT_URL=http://127.0.0.1:9/',
      'exec /run.sh',
    ].join(' '),
  });
  async function api(path: string, body?: object) {
    const response = await fetch(`http://127.0.0.1:${port}/api/${path}`, {
      method: body ? 'POST' : 'GET',
      headers: { authorization: `Basic ${btoa(`admin:${password}`)}`, 'content-type': 'application/json' },
      body: body && JSON.stringify(body),
    });
    if (!response.ok) throw new Error(`${path}: ${response.status} ${await response.text()}`);
    return response.json();
  }
  const server = await launch('Grafana', runner, () => api('health'));
  onTestFinished(() => server.close());
  return api;
}

it('loads into a real Grafana, which runs every panel and rule', { timeout: 900_000 }, async ({ skip }) => {
  if (!(await dockerRuns())) skip('NOT RUN: Grafana comes only as a container, so this needs Docker');
  const services = await startServices();
  onTestFinished(() => services.close());
  const { endedAt } = await fillDatabase(services);
  const api = await startGrafana(services.influx.port);

  for (const uid of ['deflation-influxdb', 'deflation-influxdb-ticks']) {
    expect(await api(`datasources/uid/${uid}/health`)).toMatchObject({ status: 'OK' });
  }
  expect(await api('v1/provisioning/policies')).toMatchObject({ receiver: 'deflation-monitor' });

  const view = { from: Date.parse('2008-01-01'), to: endedAt, chosen: CHOSEN };
  for (const board of Object.values(BOARDS)) {
    const { dashboard } = await waitFor(board.title, () => api(`dashboards/uid/${board.uid}`));
    expect(panelsOf(dashboard)).toHaveLength(panelsOf(board).length);
    // Variables are the browser's work. The server fills in the time range.
    const { values } = await openBoard(services.influx, board, view);
    for (const { title, targets } of panelsOf(dashboard)) {
      const [target] = targets;
      const parts = target.query.split('$timeFilter').map((part) => interpolate(part, view, values));
      const queries = [{ ...target, query: parts.join('$timeFilter') }];
      const { results } = await api('ds/query', { from: `${view.from}`, to: `${view.to}`, queries });
      expect(results.A.error, title).toBeUndefined();
      expect(results.A.frames[0].data.values[0].length, title).toBeGreaterThan(0);
    }
  }

  // The monitor has stopped, and its readings are of 2008: only the dead-monitor rule may fire.
  const rules = async () => (await api('prometheus/grafana/api/v1/rules')).data.groups.flatMap((group) => group.rules);
  const firing = async () => (await rules()).filter(({ state }) => state === 'firing');
  await waitFor('the dead-monitor rule', async () => (await firing()).length > 0, 300_000);
  expect(await firing()).toMatchObject([{ name: 'No monitor is reporting' }]);
  expect((await rules()).map(({ name, lastError }) => [name, lastError || ''])).toEqual(RULES.map(({ title }) => [title, '']));
});
