import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';

const files = readdirSync('src', { recursive: true, encoding: 'utf8' })
  .filter((name) => name.endsWith('.ts'))
  .map((name) => join('src', name));

/** Those of types alone count too: a reader has to follow them all the same. */
function importsOf(file) {
  const found = readFileSync(file, 'utf8').matchAll(/(?:from |import\(?\s*)'(\.[^']*)\.js'/g);
  return [...found].map(([, path]) => join(dirname(file), `${path}.ts`));
}

function circlesIn(graph) {
  const [done, circles] = [new Set(), []];
  function visit(file, path) {
    if (path.includes(file)) circles.push([...path.slice(path.indexOf(file)), file].join(' > '));
    if (path.includes(file) || done.has(file)) return;
    for (const next of graph.get(file) ?? []) visit(next, [...path, file]);
    done.add(file);
  }
  for (const file of graph.keys()) visit(file, []);
  return circles;
}

const graph = new Map(files.map((file) => [file, importsOf(file)]));

test('no file imports itself, by any way round', () => {
  expect(circlesIn(graph)).toEqual([]);
  const backwards = ['src/monitor/reading.ts', ['src/monitor/engine.ts']];
  expect(circlesIn(new Map([...graph, backwards]))).not.toEqual([]);
});

test('the running service reaches Kafka only through the log', () => {
  const isOfService = (file) => /^src\/(service|sinks|sources|http)\/(?!check\/)/.test(file);
  const used = files.filter(isOfService).flatMap(importsOf);
  expect(new Set(used.filter((file) => file.startsWith('src/transport/kafka/')))).toEqual(
    new Set(['src/transport/kafka/kafka-log.ts', 'src/transport/kafka/settings.ts']),
  );
});
