import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { beforeAll, expect, test } from 'vitest';
import { binary, cli, scratchFile } from '../../support/cli.js';
import { kcat, readTopic } from '../../support/kcat.js';
import { freePort, sharedKafka, uniqueName, waitFor } from '../../support/services.js';

let kafka;
beforeAll(async () => void (kafka = await sharedKafka()));

const [MIXED, SIMULATED] = ['mixed', 'simulated'].map(uniqueName);

const configFor = (topic) =>
  scratchFile(
    'config.yaml',
    `version: 1\nkafka: { brokers: [${kafka.brokers}], topics: { ticks: ${topic} } }`,
  );
const publish = (topic, ...args) => cli(['publish', '--config', configFor(topic), ...args]);

/** Each record as its close, or as its instruments and its time. */
async function summaries(topic) {
  return (await readTopic(kafka.brokers, topic)).map(({ key, payload }) => {
    const ticks = [JSON.parse(payload)].flat();
    if (ticks[0].close) return `${key} close ${ticks[0].close}`;
    return `${key} ${ticks.map(({ instrument }) => instrument).join(' ')} ${ticks.at(-1).time}`;
  });
}

const yields = `date,nominal-zero:5y,real-zero:5y
2008-11-13,2.5,2.6
2008-11-14,2.4,2.7
2008-11-17,2.3,2.8
`;
const cpi = 'month,index\n2008-08,219.1\n2008-09,218.8\n2008-10,216.6\n2008-11,212.4\n';
const tick = (time, market = 'us') =>
  JSON.stringify({ time, market, instrument: 'inflation-swap:5y', value: 1 });

test('sends a table row by row, with CPI at its release, and closes the last day', async () => {
  const files = [scratchFile('yields.csv', yields), '--cpi', scratchFile('cpi.csv', cpi)];
  const result = await cli(['publish', ...files, '--brokers', kafka.brokers[0], '--speed', '1e7']);
  expect(result).toMatchObject({ code: 0, stdout: 'Sent 9 ticks in 6 records to market.ticks\n' });
  expect((await summaries('market.ticks')).slice(-6)).toEqual([
    'us cpi:2008-08 cpi:2008-09 2008-10-15T12:30:00.000Z',
    'us nominal-zero:5y real-zero:5y 2008-11-13T22:00:00.000Z',
    'us nominal-zero:5y real-zero:5y 2008-11-14T22:00:00.000Z',
    'us cpi:2008-10 2008-11-15T13:30:00.000Z',
    'us nominal-zero:5y real-zero:5y 2008-11-17T22:00:00.000Z',
    'us close 2008-11-17',
  ]);
});

test('names a bad line and goes on, keys by market, and closes only days that are over', async () => {
  const now = new Date(Date.now() + 120_000).toISOString();
  const lines = [tick('2008-11-14T23:00:00Z'), '{"time":', tick(now, 'euro')];
  const { code, stdout, stderr } = await publish(MIXED, scratchFile('t.jsonl', lines.join('\n')));
  expect([code, stdout]).toEqual([0, `Sent 2 ticks in 3 records to ${MIXED}; 1 rejected\n`]);
  expect(stderr).toMatch(/t\.jsonl:2: not JSON/);
  expect(stderr).toContain('euro has not closed yet');
  // Friday after the close belongs to Monday.
  expect((await summaries(MIXED)).slice(1)).toEqual([
    `euro inflation-swap:5y ${now}`,
    'us close 2008-11-17',
  ]);
});

test('marks every simulated record, stops after --to, and goes on from there next time', async () => {
  const result = await publish(SIMULATED, '--to', '2008-06-18', '--speed', '100');
  expect(result.code).toBe(0);
  expect(result.stderr).toContain('SIMULATED');
  expect((await summaries(SIMULATED)).at(-1)).toBe('us close 2008-06-18');
  const earlier = (await summaries(SIMULATED)).length;
  await publish(SIMULATED, '--to', '2008-06-20', '--speed', '100');
  const later = (await summaries(SIMULATED)).slice(earlier);
  expect([later[0], later.at(-1)]).toEqual([
    expect.stringContaining(' 2008-06-19T'),
    'us close 2008-06-20',
  ]);
  const { stdout } = await kcat(kafka.brokers, ['-C', '-t', SIMULATED, '-e', '-f', '%h\n']);
  expect(new Set(stdout.trim().split('\n'))).toEqual(new Set(['simulated=true']));
});

test('Ctrl-C closes the simulated day, but not a day of a file that was cut short', async () => {
  const interrupted = async (topic, ...args) => {
    const child = spawn(process.execPath, [
      binary,
      'publish',
      '--config',
      configFor(topic),
      ...args,
    ]);
    await waitFor('a first tick', async () => (await summaries(topic)).length > 0);
    child.kill('SIGINT');
    const [code] = await once(child, 'exit');
    return [code, (await summaries(topic)).at(-1)];
  };
  expect(await interrupted(uniqueName('endless'), '--speed', '0.01')).toEqual([
    0,
    expect.stringMatching(/close/),
  ]);
  const hours = Array.from({ length: 100 }, (_, hour) => tick(Date.UTC(2008, 10, 13, hour)));
  const file = scratchFile('slow.jsonl', hours.join('\n'));
  expect(await interrupted(uniqueName('cut'), file, '--speed', '1')).toEqual([
    1,
    expect.stringMatching(/swap/),
  ]);
});

test('bad usage exits with 2, and a broker that is not there with 1', async () => {
  const file = scratchFile('yields.csv', yields);
  for (const [args, message] of [
    [[file, '--brokers', 'kafka'], 'host:port'],
    [[file, '--speed', '0'], 'above zero'],
    [[file, '--market', 'uk'], 'expected us or euro'],
    [['absent.csv'], 'absent.csv'],
  ]) {
    expect(await publish('unused', ...args)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(message),
    });
  }
  const nobody = `127.0.0.1:${await freePort()}`;
  const { code, stderr } = await cli(['publish', file, '--brokers', nobody]);
  expect(code).toBe(1);
  expect(stderr).toMatch(new RegExp(`error: Kafka at ${nobody}: .*ECONNREFUSED`));
});
