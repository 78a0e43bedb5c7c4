import { existsSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { provisioningFiles } from '../../scripts/dashboards/provisioning.js';
import { loadConfig } from '../../src/service/config/load-config.js';

const read = (path: string) => readFileSync(path, 'utf8');
const { services } = parse(read('docker-compose.yml'), { merge: true });
const configOf = (service: string, environment = {}) => loadConfig(services[service].command.at(-1), environment);

it('publishes ports on loopback only, and holds no password', () => {
  const ports = Object.values(services).flatMap(({ ports = [] }) => ports);
  expect(ports).toEqual(Array(4).fill(expect.stringMatching(/^127\.0\.0\.1:/)));
  const given = Object.values(services).flatMap(({ environment = {} }) => Object.entries(environment));
  expect(given.filter(([name, value]) => /password|token|secret/i.test(name) && value)).toEqual([]);
});

it("points the monitor, the simulator and Grafana at the stack's own servers", () => {
  const { kafka, influx, simulator, http } = configOf('monitor');
  expect(simulator).toBeDefined();
  expect(configOf('simulator').kafka).toEqual(kafka);
  expect(services.kafka.environment.KAFKA_ADVERTISED_LISTENERS).toContain(`://${kafka.brokers[0]},`);
  expect(services.grafana.environment).toMatchObject({ INFLUX_URL: influx.url, INFLUX_DATABASE: influx.database });
  expect(services.monitor.ports[0]).toMatch(new RegExp(`:${http.port}$`));
});

it("swaps the simulator for the user's broker", () => {
  const config = configOf('own-broker', { KAFKA_BROKER: 'ticks.example:9093' });
  expect(config.kafka.brokers).toEqual(['ticks.example:9093']);
  expect(config.simulator).toBeUndefined();
  const { url, database, username } = configOf('monitor').influx;
  expect(config.influx).toMatchObject({ url, database, username });
  expect(Object.keys(services['own-broker'].depends_on)).toEqual(['influxdb-users', 'grafana']);
  expect(() => configOf('own-broker')).toThrow('KAFKA_BROKER is not set');
});

it("gives Grafana every provisioned file and variable, and not the monitor's login", () => {
  const { volumes, environment, entrypoint } = services.grafana;
  const mounted = volumes.map((volume) => volume.split(':')[0]);
  expect(mounted.filter((name) => name.endsWith('-login'))).toEqual(['grafana-login']);
  expect(services.influxdb.environment.INFLUXDB_HTTP_AUTH_ENABLED).toBe('true');
  for (const [name, text] of Object.entries(provisioningFiles())) {
    expect([name, mounted.some((path) => `./dashboards/${name}`.startsWith(path))]).toEqual([name, true]);
    for (const [, variable] of text.matchAll(/\$\{?([A-Z][A-Z_]+)/g)) {
      const isSet = variable in environment || entrypoint.at(-1).includes(`export ${variable}=`);
      expect([variable, isSet]).toEqual([variable, !variable.endsWith('_SUFFIX')]);
    }
  }
});

it("keeps the stack's own requests away from a proxy that Docker hands in", () => {
  expect(read('Dockerfile')).toMatch(/"wget".* "-Y", "off"/);
  for (const name of ['influxdb', 'grafana']) {
    expect(services[name].healthcheck.test.join(' ')).toContain('--noproxy *');
  }
  const { NO_PROXY, INFLUX_URL } = services.grafana.environment;
  expect(NO_PROXY).toBe(new URL(INFLUX_URL).hostname);
});

it('builds an image that does not run as root, from files that the context lets in', () => {
  const dockerfile = read('Dockerfile');
  expect(dockerfile.split(/^FROM/m).at(-1)).toMatch(/^USER node$/m);
  const copied = [...dockerfile.matchAll(/^COPY (?!--from)(.+) \S+$/gm)].flatMap(([, paths]) => paths.split(' '));
  expect(copied).toContain('src');
  for (const path of copied) {
    expect([path, existsSync(path)]).toEqual([path, true]);
    expect(read('.dockerignore').split('\n')).toContain(`!${path}`);
  }
});
