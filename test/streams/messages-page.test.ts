import { readdirSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { expectValid } from '../support/schemas.js';

const page = readFileSync('docs/messages.md', 'utf8');

it.each(readdirSync('examples').filter((name) => name.endsWith('-consumer.mjs')))(
  'shows examples/%s as it is run',
  (name) => expect(page).toContain(readFileSync(`examples/${name}`, 'utf8')),
);

it.each([
  ['Ticks', 'tick'],
  ['Readings', 'reading'],
  ['Alerts', 'alert'],
  ['Rejections', 'rejection'],
])('shows under %s a message that its schema takes', (heading, schema) => {
  const [, sample] = new RegExp(`^## ${heading}\n[^]*?\`\`\`json\n([^]*?)\`\`\``, 'm').exec(page);
  expectValid(schema, JSON.parse(sample));
});

it('names every schema', () => {
  for (const name of readdirSync('streams/schemas'))
    expect(page).toContain(`\`${name.split('.')[0]}\``);
});
