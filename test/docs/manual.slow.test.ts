import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { loadConfig } from '../../src/service/config/load-config.js';
import { cli, scratchFile, scratchFolder } from '../support/cli.js';
import { blocksIn, commandsIn, pages, textOf } from './manual.js';
import { writeSamples } from './samples.js';

const COMMANDS = readdirSync('src/cli/commands').map((name) => name.replace('.ts', ''));

describe.each(pages)('%s', (page) => {
  const anchorsOf = (file) =>
    [...textOf(file).matchAll(/^#+ (.*)$/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );

  it('links only to what exists', () => {
    const broken = [...textOf(page).matchAll(/\]\((?!http)([^)#]*)#?([^)]*)\)/g)].filter(
      ([, path, anchor]) => {
        const file = path ? join(dirname(page), path) : page;
        return !existsSync(file) || (anchor && !anchorsOf(file).includes(anchor));
      },
    );
    expect(broken.map(([link]) => link)).toEqual([]);
  });
});

it('the README lists every page', () => {
  expect(pages.slice(1).filter((page) => !textOf('README.md').includes(`(${page})`))).toEqual([]);
});

it.each(blocksIn('yaml'))('a configuration in $page is valid', ({ code }) => {
  expect(loadConfig(scratchFile('config.yaml', code), {}).version).toBe(1);
});

it.each(blocksIn('js').filter(({ page }) => page === 'docs/library.md'))(
  'a program in $page prints figures',
  ({ code }) => {
    const output = execFileSync(process.execPath, ['--input-type=module', '--eval', code], {
      encoding: 'utf8',
    });
    expect(output).toMatch(/\d/);
    expect(output).not.toMatch(/undefined|NaN/);
  },
);

// Those in other blocks need a broker, a publisher or real history, so only their flags are checked.
describe('a command in a shell block', () => {
  const folder = scratchFolder();
  beforeAll(() => writeSamples(folder));
  const examples = blocksIn('sh').flatMap(({ page, code }) =>
    commandsIn(code).map((args) => ({ page, args, line: args.join(' ') })),
  );

  it.each(examples)('runs: $line', async ({ args }) => {
    const { code, stdout, stderr } = await cli(args, { cwd: folder });
    expect(code, stderr).toBe(0);
    expect(stdout).not.toBe('');
  });
});

it('the manual names only commands that exist', () => {
  const named = new Set(pages.flatMap((page) => commandsIn(textOf(page)).map(([name]) => name)));
  expect([...named].filter((name) => !COMMANDS.includes(name))).toEqual([]);
});

it.each(COMMANDS)(
  '%s --help has an example, and every flag shown with the command exists',
  async (name) => {
    const [usage, examples] = (await cli([name, '--help'])).stdout.split('Examples:');
    expect(commandsIn(examples).map(([command]) => command)).toContain(name);
    const uses = [examples, ...pages.map(textOf)]
      .flatMap(commandsIn)
      .filter(([command]) => command === name);
    const flags = uses.flat().flatMap((word) => /^--[\w-]+/.exec(word) ?? []);
    const known = usage.match(/--[\w-]+/g);
    expect(flags.filter((flag) => !known.includes(flag))).toEqual([]);
  },
);
