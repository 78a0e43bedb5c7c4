import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync } from 'node:fs';
import type { Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Runner } from './server.js';

/** Runs a shell command when this process ends, however it ends, unless called off first. */
function afterOurEnd(command: string, argument: string) {
  const guard = spawn('sh', ['-c', `read _; ${command}`, 'sh', argument], {
    stdio: ['pipe', 'ignore', 'ignore'],
    detached: true,
  });
  guard.unref();
  (guard.stdin as Socket).unref();
  return () => guard.kill('SIGKILL');
}

/** A folder that is removed, at the latest, just after this process ends. */
export function temporaryFolder(name: string) {
  const folder = mkdtempSync(join(tmpdir(), `deflation-monitor-${name}-`));
  afterOurEnd('sleep 1; rm -rf "$1"', folder);
  return folder;
}

/** A local server that cannot outlive us. It keeps its data and its log in `folder`. */
export function processRunner(folder: string, program: string, args: string[]): Runner {
  const logFile = join(folder, 'server.log');
  let child: ChildProcess | undefined;
  return {
    async start() {
      const log = openSync(logFile, 'a');
      child = spawn(program, args, { cwd: folder, stdio: ['ignore', log, log] });
      closeSync(log);
      await once(child, 'spawn');
      child.once('exit', afterOurEnd('kill -9 "$1"', String(child.pid)));
      child.unref();
    },
    signal: async (name) => void child?.kill(name),
    running: async () => child?.exitCode === null && child.signalCode === null,
    log: async () => readFileSync(logFile, 'utf8'),
    remove: async () => rmSync(folder, { recursive: true, force: true }),
  };
}
