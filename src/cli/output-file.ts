import { accessSync, constants, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, extname, resolve } from 'node:path';
import { InputError } from '../market/input-error.js';

/**
 * A file that a long job will write. It is checked before the job starts, and an earlier file
 * of that name stands until the new one is whole.
 */
export function outputFile(
  path: string,
  inputs: readonly (string | undefined)[],
): (content: string) => void {
  const refuse = (why: string): InputError => new InputError(`cannot write ${path}: ${why}`);
  if (inputs.some((input) => input !== undefined && resolve(input) === resolve(path))) {
    throw refuse('it is one of the files to be read');
  }
  try {
    accessSync(`${dirname(resolve(path))}/.`, constants.W_OK);
  } catch {
    throw refuse('its folder does not exist or is not writable');
  }
  const existing = statSync(path, { throwIfNoEntry: false });
  if (existing?.isDirectory()) throw refuse('it is a folder');
  // A device or a pipe, such as /dev/null, must not be replaced.
  if (existing && !existing.isFile()) return (content) => writeFileSync(path, content);

  return (content) => {
    const unfinished = `${path}.${process.pid}.part`;
    try {
      writeFileSync(unfinished, content);
      renameSync(unfinished, path);
    } finally {
      rmSync(unfinished, { force: true });
    }
  };
}

interface Draft {
  readonly path: string;
  write(content: string): void;
  /** Call it once the finished file is written. */
  discard(): void;
}

/**
 * Where a long job keeps its result so far: in the output file itself, or beside it if that would
 * replace an earlier one, which may be in use. A device or a pipe gets no draft.
 */
export function draftFile(
  path: string,
  inputs: readonly (string | undefined)[],
): Draft | undefined {
  const existing = statSync(path, { throwIfNoEntry: false });
  if (!existing) return { path, write: outputFile(path, inputs), discard: () => undefined };
  if (!existing.isFile()) return undefined;
  const ending = extname(path);
  const beside = `${path.slice(0, path.length - ending.length)}.unfinished${ending}`;
  const discard = (): void => rmSync(beside, { force: true });
  return { path: beside, write: outputFile(beside, inputs), discard };
}
