import { spawn } from 'node:child_process';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { temporaryFolder } from './servers/process.js';

export const binary = resolve('dist/cli/main.js');

const scratch = temporaryFolder('test');

/** A new empty folder that is removed after the test file. */
export const scratchFolder = () => mkdtempSync(join(scratch, 'case-'));

export function scratchFile(name: string, content: string | Uint8Array) {
  const path = join(scratchFolder(), name);
  writeFileSync(path, content);
  return path;
}

/** Runs the built binary to its end, with a cache of its own so that a user's downloads stay out. */
export function cli(
  args: string[],
  options: { env?: Record<string, string>; input?: string; cwd?: string } = {},
) {
  const child = spawn(process.execPath, [binary, ...args], {
    cwd: options.cwd,
    env: { ...process.env, XDG_CACHE_HOME: join(scratch, 'cache'), ...options.env },
  });
  child.stdin.end(options.input);
  let stdout = '';
  let stderr = '';
  child.stdout.setEncoding('utf8').on('data', (text) => (stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (stderr += text));
  return new Promise<{ code: number | null; stdout: string; stderr: string }>((done) =>
    child.on('close', (code) => done({ code, stdout, stderr })),
  );
}

export const jsonLines = (text: string) =>
  text
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));
