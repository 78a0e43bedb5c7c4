import { expect, test } from 'vitest';
import { cli, jsonLines, scratchFile } from '../support/cli.js';
import { YIELDS } from '../support/quotes.js';

async function replay(...dates) {
  const rows = dates.map((date) => [date, ...Object.values(YIELDS)]);
  const table = [['date', ...Object.keys(YIELDS)], ...rows].join('\n');
  const { stdout, stderr } = await cli(['replay', scratchFile('yields.csv', table), '--json']);
  return { steps: jsonLines(stdout).map(({ step }) => step), stderr };
}

test('replay refuses a row whose year is mistyped into the future', async () => {
  const { steps, stderr } = await replay('2025-09-15', '2092-09-16', '2025-09-17');
  expect(steps).toEqual(['2025-09-15', '2025-09-17']);
  expect(stderr).toMatch(/yields.csv:3: dated 2092-09-16, which is in the future/);
});

test('replay takes a made-up history that lies in the future', async () => {
  const dates = ['2092-09-16', '2092-09-17', '2092-10-16'];
  expect((await replay(...dates)).steps).toEqual(dates);
});
