import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, it, onTestFinished } from 'vitest';
import { startRun } from '../support/run.js';
import { blocksIn } from './manual.js';

it("the manual's WebSocket client prints probabilities", async () => {
  const [{ code }] = blocksIn('js').filter(({ page }) => page === 'docs/page.md');
  const run = startRun([]);
  onTestFinished(() => run.stop());
  const program = code.replace('127.0.0.1:8080', new URL(await run.url()).host);
  const client = spawn(process.execPath, ['--input-type=module', '--eval', program]);
  onTestFinished(() => client.kill());
  expect(String(await once(client.stdout, 'data'))).toMatch(/^[\w-]+ \d/);
});
