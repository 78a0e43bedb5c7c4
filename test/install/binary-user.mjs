// Run by .ci/check-install, in a project that has installed the package.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';

const binary = 'node_modules/.bin/deflation-monitor';
assert.match(execFileSync(binary, ['models'], { encoding: 'utf8' }), /afns-sv\/us-2025/);

const monitor = spawn(binary, ['run', '--port', '0'], { stdio: ['ignore', 'ignore', 'pipe'] });
const exit = once(monitor, 'exit');
let log = '';
monitor.stderr.on('data', (text) => (log += text));

async function eventually(find) {
  for (let tries = 0; tries < 600; tries++) {
    const found = await find();
    if (found) return found;
    await sleep(100);
  }
  assert.fail(`gave up waiting; the monitor said:\n${log}`);
}

try {
  const url = await eventually(() => /http:\/\/127\.0\.0\.1:\d+/.exec(log)?.[0]);
  const reading = await eventually(async () => {
    const { readings } = await (await fetch(`${url}/api/latest`)).json();
    return readings.find(({ bonds }) => bonds?.length > 0);
  });
  assert.equal(reading.simulated, true);
  const page = await (await fetch(url)).text();
  const assets = page.match(/[\w-]+\.(js|css)\b/g);
  assert.ok(assets.length >= 2);
  for (const asset of assets) assert.equal((await fetch(`${url}/${asset}`)).status, 200);
} finally {
  monitor.kill();
}
assert.deepEqual(await exit, [0, null]);
console.log('The binary serves its page and readings from the simulated market.');
