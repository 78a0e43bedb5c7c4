// Nothing here imports vitest, so benchmarks can use it too.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join, resolve } from 'node:path';
import { text } from 'node:stream/consumers';
import { WebSocket } from 'ws';
import { stringify } from 'yaml';
import type { Alert } from '../../src/monitor/alerts/alert.js';
import type { Reading } from '../../src/monitor/reading.js';
import { temporaryFolder } from './servers/process.js';
import { waitFor } from './services.js';

export type Running = ReturnType<typeof startRun>;

const folder = temporaryFolder('run');
let configs = 0;

/** A configuration file with these sections. */
export function configFile(sections: object) {
  const path = join(folder, `config-${++configs}.yaml`);
  writeFileSync(path, stringify({ version: 1, ...sections }));
  return path;
}

/** Starts the built binary's `run`, on a free port unless one is given. End it with `stop()`. */
export function startRun(args: string[], env: Record<string, string> = {}) {
  const port = args.includes('--port') ? [] : ['--port', '0'];
  const child = spawn(process.execPath, [resolve('dist/cli/main.js'), 'run', ...port, ...args], {
    env: { ...process.env, XDG_CACHE_HOME: join(folder, 'cache'), ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (more) => (output.stdout += more));
  child.stderr.setEncoding('utf8').on('data', (more) => (output.stderr += more));
  const orphaned = () => child.kill('SIGKILL');
  process.once('exit', orphaned);
  const exited = new Promise<number | null>((done) => child.on('close', done));
  void exited.then(() => process.off('exit', orphaned));
  const isRunning = () => child.exitCode === null && child.signalCode === null;

  /** As `waitFor`, but it gives up when the process ends, and then shows its log. */
  async function until<Value>(what: string, check: () => Value | Promise<Value>, ms?: number) {
    let value: Value | undefined;
    const attempt = async () => {
      const hadEnded = !isRunning();
      value = await (async () => check())().catch(() => undefined);
      return Boolean(value) || hadEnded;
    };
    await waitFor(what, attempt, ms).catch(() => undefined);
    if (value) return value;
    throw new Error(`Gave up waiting for ${what}. The log ends:\n${output.stderr.slice(-4_000)}`);
  }
  const url = () => until('its address', () => /live page is at ([^"]+)/.exec(output.stderr)?.[1]);
  const get = async (path: string) => fetch(`${await url()}${path}`);

  return {
    child,
    output,
    exited,
    isRunning,
    until,
    url,
    get,
    ready: () => until('/readyz', async () => (await get('/readyz')).ok),
    logged: (pattern: RegExp) => until(`the log ${pattern}`, () => pattern.exec(output.stderr)),
    latest: async () =>
      (await (await get('/api/latest')).json()) as { readings: Reading[]; alerts: Alert[] },
    /** A line of /metrics, named without its prefix. */
    async metric(name: string) {
      const lines = (await (await get('/metrics')).text()).split('\n');
      const line = lines.find((one) => one.startsWith(`deflation_monitor_${name} `));
      return line === undefined ? undefined : Number(line.split(' ').at(-1));
    },
    /** Collects what a WebSocket client is sent. */
    async listen() {
      const heard = { readings: [] as Reading[], alerts: [] as Alert[] };
      const socket = new WebSocket(`${(await url()).replace('http', 'ws')}/stream`);
      socket.on('error', () => undefined);
      socket.on('message', (message) => {
        const { type, data } = JSON.parse(String(message));
        (type === 'reading' ? heard.readings : heard.alerts).push(data);
      });
      await once(socket, 'open');
      return heard;
    },
    /** Gives the exit code. */
    stop(signal: NodeJS.Signals = 'SIGTERM') {
      child.kill(signal);
      return exited;
    },
  };
}

/** A webhook that keeps the alerts it accepts. Set `status` to make it fail. */
export async function startReceiver() {
  const server = createServer(async (request, response) => {
    const body = await text(request).catch(() => undefined);
    if (body && receiver.status === 200) receiver.alerts.push(...[JSON.parse(body)].flat());
    response.writeHead(receiver.status).end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const receiver = {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/hook`,
    status: 200,
    alerts: [] as Alert[],
    close() {
      server.closeAllConnections();
      server.close();
    },
  };
  return receiver;
}
