import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { fingerprintOf } from '../../src/numerics/fingerprint.js';
import { cached, onPath, run } from '../../test/support/servers/cache.js';

const REQUIREMENTS = resolve('bench/peers/requirements.txt');

export interface PeerRun {
  /** CPU time of the filter alone. */
  readonly seconds: number;
  /** Each step's filtered state, one after another. */
  readonly states: number[];
  readonly logLikelihood?: number;
}

export interface PythonPeer {
  /** Versions, and the BLAS kernel in use. */
  readonly about: string;
  readonly settings: readonly string[];
  run(setting: string): Promise<PeerRun>;
  close(): void;
}

async function interpreter(): Promise<string> {
  const name = `bench-python-${fingerprintOf(readFileSync(REQUIREMENTS, 'utf8'))}`;
  const folder = await cached(name, async (draft) => {
    const python = onPath('python3');
    if (!python) throw new Error('The Python peers need python3 (3.11 or later) with venv.');
    await run(python, ['-m', 'venv', draft]);
    await run(join(draft, 'bin/python'), ['-m', 'pip', 'install', '-q', '-r', REQUIREMENTS]);
  });
  return join(folder, 'bin/python');
}

/** Starts a script of bench/peers on a job. It then runs the job once for each request. */
export async function startPython(script: string, job: object): Promise<PythonPeer> {
  // A forced kernel slows numpy down, and so do threads on matrices this small.
  const env = {
    ...process.env,
    OPENBLAS_CORETYPE: undefined,
    OPENBLAS_L2_SIZE: undefined,
    OPENBLAS_NUM_THREADS: '1',
  };
  const child = spawn(await interpreter(), ['-B', resolve('bench/peers', script)], {
    env,
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  child.stdin.on('error', () => undefined);
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  async function ask<Answer>(request: unknown): Promise<Answer> {
    child.stdin.write(`${JSON.stringify(request)}\n`);
    const line = await lines.next();
    if (line.done) throw new Error(`${script} has stopped`);
    return JSON.parse(line.value) as Answer;
  }
  const greeting = await ask<Pick<PythonPeer, 'about' | 'settings'>>(job);
  return { ...greeting, run: ask, close: () => void child.stdin.end() };
}
