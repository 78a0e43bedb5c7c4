import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'yaml';
import { findProgram } from './programs.js';
import { startReceiver } from './run.js';
import { processRunner, temporaryFolder } from './servers/process.js';
import { freePort, launch } from './servers/server.js';

/** A real Alertmanager on loopback, with no cluster, that notifies a local receiver at once. */
export async function startAlertmanager() {
  const [program, port] = [await findProgram('alertmanager'), await freePort()];
  const pager = await startReceiver();
  const folder = temporaryFolder('alertmanager');
  const file = join(folder, 'alertmanager.yml');
  writeFileSync(
    file,
    stringify({
      route: { receiver: 'pager', group_by: ['...'], group_wait: '0s', group_interval: '1s' },
      receivers: [{ name: 'pager', webhook_configs: [{ url: pager.url, send_resolved: true }] }],
    }),
  );
  const url = `http://127.0.0.1:${port}`;
  const flags = [
    `--config.file=${file}`,
    `--storage.path=${folder}`,
    `--web.listen-address=127.0.0.1:${port}`,
    '--cluster.listen-address=',
  ];
  const answers = async () => (await fetch(`${url}/-/ready`)).ok;
  const server = await launch('Alertmanager', processRunner(folder, program, flags), answers);
  return {
    url,
    /** What it has told the pager, such as "deflation-scare firing". */
    pages: () => pager.alerts.map((page) => `${page.commonLabels.alertname} ${page.status}`),
    active: async () => (await fetch(`${url}/api/v2/alerts`)).json(),
    async close() {
      await server.close();
      pager.close();
    },
  };
}
