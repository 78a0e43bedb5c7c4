import { randomInt } from 'node:crypto';
import { createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';

/** A process or a container. */
export interface Runner {
  start(): Promise<void>;
  signal(name: 'SIGTERM' | 'SIGKILL' | 'SIGSTOP' | 'SIGCONT'): Promise<void>;
  running(): Promise<boolean>;
  log(): Promise<string>;
  remove(): Promise<void>;
}

export interface Server {
  /** Shuts down cleanly, keeping the data. */
  stop(): Promise<void>;
  /** Ends it without warning, keeping the data. */
  kill(): Promise<void>;
  /** Suspends it: it still accepts connections, and answers nothing. */
  freeze(): Promise<void>;
  thaw(): Promise<void>;
  /** Stops it if it runs, then starts it on the same ports and data, and waits until it answers. */
  restart(): Promise<void>;
  /** Ends it and removes its data. */
  close(): Promise<void>;
}

/** Polls until a check gives something truthy, and returns that. A check that throws is retried. */
export async function waitFor<Value>(
  what: string,
  check: () => Value | Promise<Value>,
  timeoutMs = 120_000,
) {
  let fault: unknown;
  for (const deadline = Date.now() + timeoutMs; Date.now() < deadline; await sleep(100)) {
    try {
      const value = await check();
      if (value) return value;
    } catch (error) {
      fault = error;
    }
  }
  throw new Error(`Timed out waiting for ${what}`, { cause: fault });
}

const given = new Set<number>();

/** Below the range that the system hands out, so that none is taken while its server restarts. */
export async function freePort() {
  for (;;) {
    const port = randomInt(15_000, 32_000);
    if (given.has(port)) continue;
    given.add(port);
    const free = await new Promise((resolve) => {
      const probe = createServer().once('error', () => resolve(false));
      probe.listen(port, '127.0.0.1', () => probe.close(() => resolve(true)));
    });
    if (free) return port;
  }
}

/** Starts a server, unless it runs already, and waits until it answers. */
export async function launch(name: string, runner: Runner, answers: () => Promise<unknown>) {
  const end = async (signal: 'SIGTERM' | 'SIGKILL') => {
    if (await runner.running()) await runner.signal(signal);
    await waitFor(`${name} to end`, async () => !(await runner.running()));
  };
  const start = async () => {
    if (!(await runner.running())) await runner.start();
    const settled = async () => !(await runner.running()) || (await answers());
    const answered = await waitFor(name, settled, 240_000).catch(() => false);
    if (!answered || !(await runner.running())) {
      throw new Error(`${name} did not start:\n${(await runner.log()).slice(-4_000)}`);
    }
  };
  const server: Server = {
    stop: () => end('SIGTERM'),
    kill: () => end('SIGKILL'),
    freeze: () => runner.signal('SIGSTOP'),
    thaw: () => runner.signal('SIGCONT'),
    async restart() {
      await server.stop();
      await start();
    },
    async close() {
      await server.kill();
      await runner.remove();
    },
  };
  try {
    await start();
  } catch (error) {
    await server.close();
    throw error;
  }
  return server;
}
