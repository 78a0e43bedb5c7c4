import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cached, onPath, run } from './cache.js';

/**
 * Unpacks a Debian package, with the dependencies that this machine lacks, and gives a script that
 * runs one of its programs. It needs no root, and leaves the system's packages and lists alone.
 */
export async function fetchDebianProgram(name: string, program: string) {
  if (!onPath('apt-get') || !onPath('dpkg')) throw new Error('this machine has no apt-get');
  const folder = await cached(`${name}-${process.arch}`, async (draft) => {
    const [apt, root] = [join(draft, 'apt'), join(draft, 'root')];
    mkdirSync(join(apt, 'lists', 'partial'), { recursive: true });
    const options = [`Dir::State::Lists=${apt}/lists`, `Dir::Cache=${apt}`, 'Debug::NoLocking=1'];
    const aptGet = (...args: string[]) =>
      run('apt-get', [...options.flatMap((option) => ['-o', option]), ...args], apt);

    await aptGet('update', '-qq');
    const plan = await aptGet('install', '--simulate', '--no-install-recommends', name);
    const lacking = [...plan.matchAll(/^Inst (\S+)/gm)].map((match) => match[1]);
    await aptGet('download', ...new Set([name, ...lacking]));
    for (const file of readdirSync(apt).filter((file) => file.endsWith('.deb'))) {
      await run('dpkg', ['-x', join(apt, file), root]);
    }
    rmSync(apt, { recursive: true });
    if (!existsSync(join(root, program))) throw new Error(`${name} holds no /${program}`);
    writeFileSync(join(draft, 'run'), launcher(program), { mode: 0o755 });
  });
  return join(folder, 'run');
}

const launcher = (program: string) => `#!/bin/sh
root="$(dirname "$0")/root"
for folder in "$root"/lib/*-linux-* "$root"/usr/lib/*-linux-* "$root"/usr/lib/*-linux-*/pulseaudio; do
  LD_LIBRARY_PATH="$folder\${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}"
done
export LD_LIBRARY_PATH
exec "$root/${program}" "$@"
`;
