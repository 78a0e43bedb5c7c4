// What programs are written against, as lists of plain strings that two builds can be compared by.
import { execFile } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';

/** Each command's flags, from its help: "price --state <>". `root` is a built checkout. */
export async function flagsOf(root: string, command: string) {
  const args = [join(root, 'dist/cli/main.js'), ...(command ? [command] : []), '--help'];
  const { stdout } = await promisify(execFile)(process.execPath, args);
  return [...stdout.matchAll(/^ {2}(?:(-\w), )?(--[\w-]+)(?: ([<[]).*?(\.\.\.)?[>\]])?/gm)].flatMap(
    ([, short, long, value = '', many = '']) =>
      [short, long].filter(Boolean).map((flag) => `${flag} ${value}${many}`.trim()),
  );
}

/** The names that the library exports, types among them. */
export function exportsOf(root: string) {
  const index = readFileSync(join(root, 'src/index.ts'), 'utf8');
  return [...index.matchAll(/export (?:type )?\{([^}]+)\}/g)].flatMap(([, names]) =>
    names.split(',').flatMap((name) => /(\w+)\s*$/.exec(name)?.[1] ?? []),
  );
}

/** Our metrics in a scrape: each with its type, and each label that a sample of it has. */
export function metricsIn(scrape: string) {
  const types = [...scrape.matchAll(/^# TYPE (deflation_monitor_.*)$/gm)].map(([, type]) => type);
  const labels = [...scrape.matchAll(/^(deflation_monitor_\w+)\{(.*)\}/gm)].flatMap(
    ([, name, pairs]) => [...pairs.matchAll(/(\w+)="/g)].map(([, label]) => `${name}{${label}}`),
  );
  return [...new Set([...types, ...labels])];
}

/** By JSON Schema file, every field's path with its type, and every value that it names. */
export function fieldsOf(root: string): Record<string, string[]> {
  const folder = join(root, 'streams/schemas');
  return Object.fromEntries(
    readdirSync(folder).map((file) => {
      const schema = JSON.parse(readFileSync(join(folder, file), 'utf8'));
      return [file, [...new Set(fields(schema, '', schema))]];
    }),
  );
}

function* fields(node, path: string, root): Generator<string> {
  if (typeof node !== 'object') return;
  if (node.$ref) {
    const target = node.$ref
      .split('/')
      .slice(1)
      .reduce((parent, key) => parent[key], root);
    yield* fields(target, path, root);
  }
  for (const type of [node.type ?? []].flat()) yield `${path}: ${type}`;
  for (const value of node.enum ?? ('const' in node ? [node.const] : []))
    yield `${path} = ${value}`;
  for (const [key, field] of Object.entries(node.properties ?? {})) {
    yield* fields(field, `${path}.${key}`, root);
  }
  for (const item of [node.items ?? []].flat()) yield* fields(item, `${path}[]`, root);
  yield* fields(node.additionalProperties, `${path}.*`, root);
  for (const choice of [node.anyOf ?? [], node.oneOf ?? [], node.allOf ?? []].flat()) {
    yield* fields(choice, path, root);
  }
}

/** The path of each value in a message. */
export function pathsIn(value: unknown, path = ''): string[] {
  if (typeof value !== 'object' || value === null) return [path];
  const paths = Object.entries(value).flatMap(([key, inner]) =>
    pathsIn(inner, Array.isArray(value) ? `${path}[]` : `${path}.${key}`),
  );
  return [...new Set(paths)];
}

/** Those of the released entries that are gone. */
export const lacking = (now: string[], released: string[]) =>
  released.filter((one) => !now.includes(one));
