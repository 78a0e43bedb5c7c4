import { expect, test } from 'vitest';
import { alertSchema } from '../../../src/monitor/alerts/alert.js';
import { cli, jsonLines, scratchFile } from '../../support/cli.js';
import { madeUpDays, takeDays } from '../../support/ticks.js';

test('an alert that is read back from a checkpoint has the bytes that it was first sent with', async () => {
  const ticks = scratchFile('ticks.jsonl', takeDays(madeUpDays(), 30).join('\n'));
  const args = ['replay', ticks, '--model', 'afns-cv/clr-2010', '--json', '--alerts'];
  const alerts = jsonLines((await cli(args)).stdout).filter(({ rule }) => rule);
  expect(new Set(alerts.map(({ state }) => state))).toEqual(new Set(['firing', 'resolved']));
  expect(alerts.some(({ explanation }) => explanation?.time)).toBe(true);
  for (const alert of alerts) {
    expect(JSON.stringify(alertSchema.parse(alert))).toBe(JSON.stringify(alert));
  }
});
