import { chmodSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';

const sources = readdirSync('src', { recursive: true, encoding: 'utf8' }).map((name) =>
  join('src', name),
);
const web = join('src', 'web');

await build({
  entryPoints: sources.filter((path) => /(?<!\.d)\.ts$/.test(path) && !path.startsWith(web)),
  outbase: 'src',
  outdir: 'dist',
  platform: 'node',
  format: 'esm',
  target: 'node20',
});
chmodSync('dist/cli/main.js', 0o755);

await build({
  entryPoints: ['index.html', 'main.ts', 'style.css'].map((name) => join(web, name)),
  outdir: 'dist/web',
  bundle: true,
  minify: true,
  format: 'esm',
  loader: { '.html': 'copy', '.woff2': 'dataurl' },
});
