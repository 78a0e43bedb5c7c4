import { expect, it, onTestFinished } from 'vitest';
import { runNode } from '../support/examples.js';
import { startRun } from '../support/run.js';
import { blocksIn } from './manual.js';

it("the manual's WebSocket client prints probabilities", async () => {
  const [{ code }] = blocksIn('js').filter(({ page }) => page === 'docs/api.md');
  const run = startRun([]);
  onTestFinished(() => run.stop());
  const program = code.replace('127.0.0.1:8080', new URL(await run.url()).host);
  const [line] = await runNode(['--input-type=module', '--eval', program], () => true);
  expect(line).toMatch(/^[\w-]+ \d/);
});
