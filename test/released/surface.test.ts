// Programs are written against commit f074f7f, so nothing that it offered may go.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import * as library from '../../src/index.js';
import { samplePath } from './samples.js';
import { exportsOf, fieldsOf, flagsOf, lacking } from './surface.js';

const released = JSON.parse(readFileSync(samplePath('surface.json'), 'utf8'));

test.concurrent.for(Object.keys(released.flags))('the flags of "%s" remain', async (command) => {
  expect(lacking(await flagsOf('.', command), released.flags[command])).toEqual([]);
});

test('the exports remain', () => {
  expect(lacking(exportsOf('.'), released.exports)).toEqual([]);
  const { createMonitor, monitorTicks, priceFloor } = library;
  const { push, end } = createMonitor({ model: 'afns-cv/clr-2010' });
  for (const one of [monitorTicks, priceFloor, push, end]) expect(one).toBeTypeOf('function');
});

test.for(Object.keys(released.fields))('the fields and values of %s remain', (file) => {
  expect(lacking(fieldsOf('.')[file], released.fields[file])).toEqual([]);
});
