import { readdirSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build, type Plugin } from 'esbuild';
import { COMPILED } from './paths.js';

/** Benchmarks import from src for its types, and run what ships in dist. */
const useBuiltCode: Plugin = {
  name: 'use-built-code',
  setup(bundler) {
    bundler.onResolve({ filter: /^(\.\.\/)+src\// }, ({ path, resolveDir }) => {
      const built = resolve('dist', relative('src', resolve(resolveDir, path)));
      return { path: pathToFileURL(built).href, external: true };
    });
  },
};

/** Turns each row and each peer into plain JavaScript, so that no loader is timed with it. */
export async function compile(): Promise<void> {
  const scriptsIn = (folder: string): string[] =>
    readdirSync(folder)
      .filter((name) => /(?<!\.d)\.ts$/.test(name))
      .map((name) => join(folder, name));
  await build({
    entryPoints: ['bench/rows', 'bench/peers'].flatMap(scriptsIn),
    outbase: 'bench',
    outdir: COMPILED,
    bundle: true,
    packages: 'external',
    platform: 'node',
    format: 'esm',
    target: 'node20',
    plugins: [useBuiltCode],
  });
}
