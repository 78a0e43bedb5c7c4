import { mkdir, open, readFile, rename } from 'node:fs/promises';
import { dirname } from 'node:path';
import { InputError, messageOf } from '../../market/input-error.js';

/** A line for each market: its name, a space and its checkpoint. A missing file holds none. */
export async function readCheckpointFile(path: string): Promise<Map<string, string>> {
  let text = '';
  try {
    text = await readFile(path, 'utf8');
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT') {
      throw new InputError(`checkpoints.file: ${messageOf(error)}`);
    }
  }
  const lines = text.split('\n').filter((line) => line.trim() !== '');
  // The file is going to be replaced, and this may be the path of another.
  if (lines.length > 0 && !lines.some((line) => /^\S+ \{"version"/.test(line))) {
    throw new InputError(`checkpoints.file: ${path} holds no checkpoints; move it away`);
  }
  return new Map(
    lines.map((line) => {
      const [market] = line.split(' ', 1);
      return [market, line.slice(market.length + 1)];
    }),
  );
}

/** A crash leaves either the old file or the new one. */
export async function writeCheckpointFile(
  path: string,
  checkpoints: ReadonlyMap<string, string>,
): Promise<void> {
  await mkdir(dirname(path), { recursive: true });
  const draft = `${path}.tmp`;
  const file = await open(draft, 'w');
  try {
    await file.writeFile([...checkpoints].map(([market, text]) => `${market} ${text}\n`).join(''));
    await file.sync();
  } finally {
    await file.close();
  }
  await rename(draft, path);
}
