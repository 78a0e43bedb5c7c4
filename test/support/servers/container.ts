import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import type { Runner, Server } from './server.js';

interface Recipe {
  image: string;
  /** Each is the same number inside and, on loopback, outside. */
  ports: number[];
  /** Contents by path. */
  files: Record<string, string>;
  script: string;
}

/** In a container where Docker runs, and otherwise locally. DEFLATION_MONITOR_SERVICES can insist. */
export async function inContainerOrLocally(
  inContainer: () => Promise<Server>,
  locally: () => Promise<Server>,
) {
  const choice = process.env.DEFLATION_MONITOR_SERVICES;
  if (choice === 'docker') return inContainer();
  if (choice === 'local') return locally();
  if (choice) throw new Error(`DEFLATION_MONITOR_SERVICES is ${choice}; expected docker or local`);
  const sockets = ['/var/run/docker.sock', join(homedir(), '.docker/run/docker.sock')];
  if (!process.env.DOCKER_HOST && !sockets.some(existsSync)) return locally();
  try {
    return await inContainer();
  } catch (error) {
    process.stderr.write(`Docker failed, so starting a local process: ${String(error)}\n`);
    return locally();
  }
}

export async function containerRunner({ image, ports, files, script }: Recipe): Promise<Runner> {
  const { GenericContainer, getContainerRuntimeClient, Wait } = await import('testcontainers');

  // Its own mappings are open on every interface, and change when a container restarts.
  class LoopbackContainer extends GenericContainer {
    constructor() {
      super(image);
      const each = (value: (port: number) => unknown) =>
        Object.fromEntries(ports.map((port) => [`${port}/tcp`, value(port)]));
      this.createOpts.ExposedPorts = each(() => ({})) as Record<string, object>;
      this.hostConfig.PortBindings = each((port) => [{ HostIp: '127.0.0.1', HostPort: `${port}` }]);
    }
  }

  const started = await new LoopbackContainer()
    .withCopyContentToContainer(
      Object.entries(files).map(([target, content]) => ({ target, content, mode: 0o644 })),
    )
    .withEntrypoint(['sh', '-c', `echo starting; ${script}`])
    .withWaitStrategy(Wait.forLogMessage('starting'))
    .start();
  const container = (await getContainerRuntimeClient()).container.getById(started.getId());
  return {
    start: async () => void (await container.start()),
    signal: async (signal) => void (await container.kill({ signal })),
    running: async () => (await container.inspect()).State.Running,
    log: async () => String(await container.logs({ stdout: true, stderr: true, tail: 100 })),
    remove: async () => void (await container.remove({ force: true, v: true })),
  };
}
