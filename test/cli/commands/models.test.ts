import { expect, it } from 'vitest';
import { cli, jsonLines } from '../../support/cli.js';

it('lists each parameter set with what it observes and the state that it takes', async () => {
  const [table, json] = await Promise.all([cli(['models']), cli(['models', '--json'])]);
  const listings = jsonLines(json.stdout);
  expect(listings.length).toBeGreaterThanOrEqual(9);
  for (const { id } of listings) expect(table.stdout).toContain(`${id}  `);
  expect(table.stdout).toMatch(
    /fisher-garch +real rate, expected inflation, variance +decimals per week/,
  );
  expect(listings.find(({ id }) => id === 'swap-heston/cgp-euro-2021')).toMatchObject({
    market: 'euro',
    cadence: 'day',
    observes: ['swap', 'option', 'survey'],
  });
  expect(listings.find(({ id }) => id === 'fisher-garch/begin-us-2015').longRunState).toEqual([
    0.000354, 0.000348, 9.1318e-7,
  ]);
});
