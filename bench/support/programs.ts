import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync } from 'node:fs';
import { devNull } from 'node:os';
import type { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';

export interface Usage {
  readonly wallSeconds: number;
  readonly cpuSeconds: number;
  readonly peakMegabytes: number;
}

/** Node cannot ask what a child has used, so the child says so on descriptor 3 as it exits. */
const PROBE = `data:text/javascript,
  import { writeSync } from 'node:fs';
  import { isMainThread } from 'node:worker_threads';
  if (isMainThread) process.on('exit', () => writeSync(3, JSON.stringify(process.resourceUsage())));`;

export interface Program {
  readonly stdout: Readable | null;
  /** Rejects, with the end of the log, unless the program exits with 0. */
  readonly ended: Promise<Usage>;
  stop(): Promise<Usage>;
}

/** Starts Node on a script, with our own flags, such as --cpu-prof. Output goes to a file or a pipe. */
export function startNode(args: readonly string[], output = devNull, env = {}): Program {
  const out = output === 'pipe' ? output : openSync(output, 'w');
  const started = performance.now();
  const child = spawn(process.execPath, [...process.execArgv, '--import', PROBE, ...args], {
    env: { ...process.env, ...env },
    stdio: ['ignore', out, 'pipe', 'pipe'],
  });
  if (out !== 'pipe') closeSync(out);
  const orphaned = (): void => void child.kill('SIGKILL');
  process.once('exit', orphaned);

  async function ending(): Promise<Usage> {
    const [log, usage] = [2, 3].map((fd) => text(child.stdio[fd] as Readable));
    const [code] = (await once(child, 'exit')) as [number | null];
    const wallSeconds = (performance.now() - started) / 1000;
    process.off('exit', orphaned);
    if (code !== 0) throw new Error(`${args.join(' ')} failed:\n${(await log).slice(-4_000)}`);
    const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(await usage) as NodeJS.ResourceUsage;
    const cpuSeconds = (userCPUTime + systemCPUTime) / 1e6;
    return { wallSeconds, cpuSeconds, peakMegabytes: (1024 * maxRSS) / 1e6 };
  }
  const ended = ending();
  return { stdout: child.stdout, ended, stop: () => (child.kill(), ended) };
}
