import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { findProgram } from './programs.js';
import { containerRunner, inContainerOrLocally } from './servers/container.js';
import { processRunner, temporaryFolder } from './servers/process.js';
import { freePort, launch } from './servers/server.js';

export type TestInflux = Awaited<ReturnType<typeof startInflux>>;

interface Series {
  name: string;
  tags?: Record<string, string>;
  columns: string[];
  values?: unknown[][];
}

/** A real InfluxDB 1.x, empty, on free loopback ports. `close()` it at the end. */
export async function startInflux({ authenticates = false } = {}) {
  const [port, backupPort] = [await freePort(), await freePort()];
  const url = `http://127.0.0.1:${port}`;
  // Debian's build and InfluxData's spell the switch for usage reports differently.
  const configuration = (folder: string, host: string) => `
reporting-disabled = true
reporting-enabled = false
bind-address = "127.0.0.1:${backupPort}"
[meta]
dir = "${folder}/meta"
[data]
dir = "${folder}/data"
wal-dir = "${folder}/wal"
query-log-enabled = false
[monitor]
store-enabled = false
[http]
bind-address = "${host}:${port}"
log-enabled = false
auth-enabled = ${authenticates}
`;
  const answers = async () => (await fetch(`${url}/ping`)).ok;

  const server = await inContainerOrLocally(
    async () => {
      const runner = await containerRunner({
        image: 'influxdb:1.12',
        ports: [port],
        files: { '/tmp/influxdb.conf': configuration('/tmp', '0.0.0.0') },
        script: 'exec influxd run -config /tmp/influxdb.conf',
      });
      return launch('InfluxDB', runner, answers);
    },
    async () => {
      const influxd = await findProgram('influxd');
      const folder = temporaryFolder('influx');
      const file = join(folder, 'influxdb.conf');
      writeFileSync(file, configuration(folder, '127.0.0.1'));
      return launch('InfluxDB', processRunner(folder, influxd, ['run', '-config', file]), answers);
    },
  );

  return { ...server, ...influxClient(port) };
}

export function influxClient(port: number, headers: Record<string, string> = {}) {
  const url = `http://127.0.0.1:${port}`;

  /** One InfluxQL statement's rows, each with its tags, and with times in epoch milliseconds. */
  async function query(statement: string, database = ''): Promise<Record<string, unknown>[]> {
    const body = new URLSearchParams({ q: statement, db: database, epoch: 'ms' });
    const answer = (await (
      await fetch(`${url}/query`, { method: 'POST', headers, body })
    ).json()) as {
      error?: string;
      results?: { error?: string; series?: Series[] }[];
    };
    const { error = answer.error, series = [] } = answer.results?.[0] ?? {};
    if (error) throw new Error(`${statement}: ${error}`);
    return series.flatMap(({ tags, columns, values = [] }) =>
      values.map((row) => ({ ...tags, ...Object.fromEntries(columns.map((c, i) => [c, row[i]])) })),
    );
  }

  return { url, port, query };
}
