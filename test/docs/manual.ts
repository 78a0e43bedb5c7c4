import { readdirSync, readFileSync } from 'node:fs';

export const pages = [
  'README.md',
  ...readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

export const textOf = (page) => readFileSync(page, 'utf8');

/** The fenced blocks in one language, with the page that each is on. */
export const blocksIn = (language) =>
  pages.flatMap((page) =>
    [...textOf(page).matchAll(/^```(\w+)\n(.*?)^```$/gms)]
      .filter((match) => match[1] === language)
      .map((match) => ({ page, code: match[2] })),
  );

/** The arguments of each use of the binary in some text. */
export const commandsIn = (text) =>
  [
    ...text
      .replaceAll('\\\n', ' ')
      .matchAll(/(?:^\s*(?:\$ )?|npx )deflation-monitor ([a-z][^`#\n]*(?:#\S[^`#\n]*)*)/gm),
  ].map(([, line]) => line.match(/'[^']*'|\S+/g).map((word) => word.replace(/^'|'$/g, '')));
