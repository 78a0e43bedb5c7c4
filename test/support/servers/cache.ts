import { execFile } from 'node:child_process';
import { accessSync, constants, existsSync, mkdirSync, mkdtempSync } from 'node:fs';
import { renameSync, rmSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';

const LAYOUT_VERSION = 1;

/**
 * A folder outside the checkout that `fill` makes once. It is filled under another name and then
 * renamed, so that processes which race, or are interrupted, never see half of one.
 */
export async function cached(name: string, fill: (folder: string) => Promise<void>) {
  const base = process.env.XDG_CACHE_HOME || join(homedir(), '.cache');
  const cache = join(base, 'deflation-monitor-tests', `v${LAYOUT_VERSION}`);
  const folder = join(cache, name);
  if (existsSync(folder)) return folder;
  mkdirSync(cache, { recursive: true });
  const draft = mkdtempSync(`${folder}.draft-`);
  try {
    process.stderr.write(`Fetching ${name} into ${cache} (once)\n`);
    await fill(draft);
    renameSync(draft, folder);
  } catch (error) {
    if (!existsSync(folder)) throw error;
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
  return folder;
}

export function onPath(program: string) {
  return (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => join(folder, program))
    .find((path) => {
      try {
        accessSync(path, constants.X_OK);
        return true;
      } catch {
        return false;
      }
    });
}

/** Runs a program to its end and gives its standard output. A failure quotes what it printed. */
export async function run(program: string, args: string[], cwd?: string) {
  try {
    const env = { ...process.env, LC_ALL: 'C' };
    return (await promisify(execFile)(program, args, { cwd, env, maxBuffer: 2 ** 26 })).stdout;
  } catch (error) {
    const { message, stdout = '' } = error as Error & { stdout?: string };
    throw new Error(`${message}\n${stdout.slice(-2_000)}`, { cause: error });
  }
}
