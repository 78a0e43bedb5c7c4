import { expect, test } from 'vitest';
import { expectValid } from '../support/schemas.js';
import { takeDays } from '../support/ticks.js';
import {
  boardOf,
  daysOf2008,
  deskFiles,
  heldIn,
  historyOf,
  MONITOR,
  NEW_TIPS,
  OLD_TIPS,
  post,
  receive,
  reload,
  scareAbove,
} from './desk-files.js';

const closed = takeDays(daysOf2008(), 15);
const newest = async (run) => (await run.latest()).readings[0];

test('a reload prices again at once, and a bad one changes nothing', async () => {
  const receiver = await receive();
  const desk = deskFiles({ alerts: [] }, historyOf(closed.slice(0, -9)));
  const run = desk.start();
  await run.ready();
  // History has an epoch of its own, and this gives the first live reading.
  desk.configure({ alerts: [scareAbove(0.999999)] });
  await reload(run);
  const before = await newest(run);

  desk.hold(OLD_TIPS, NEW_TIPS);
  const edits = { alerts: [scareAbove(0.05)], webhooks: [{ name: 'desk', url: receiver.url }] };
  desk.configure(edits);
  const answer = await reload(run);
  expectValid('reload', answer);
  expect(answer.changed).toEqual(['us: rules', 'us: bonds', 'us: positions', 'webhooks']);
  const after = await newest(run);
  expect(after).toMatchObject({
    epoch: before.epoch,
    sequence: before.sequence + 1,
    state: before.state,
  });
  expect(heldIn(after)).toEqual([OLD_TIPS, NEW_TIPS]);
  // Warm-up priced the last closes of history in full, and they too are of the new book now.
  const lastClose = await (await run.get(`/api/readings?asOf=${after.step}`)).json();
  expect([lastClose.final, ...heldIn(lastClose)]).toEqual([true, OLD_TIPS, NEW_TIPS]);
  const [series] = (await (await run.get('/api/history?book=true')).json()).series;
  expect(series.values.at(-2)).toBe(lastClose.book.floorValue);
  await run.until('the new rule at the new webhook', () => receiver.alerts.length === 1);
  await run.logged(/\/api\/reload from 127.0.0.1: 200/);

  const many = Array.from({ length: 30_000 }, (_, i) => `${String(i).padStart(9, '9')},1000000`);
  for (const [spoil, cause] of [
    [
      () => desk.write('book.csv', 'cusip,face', `${OLD_TIPS},1000`, `${NEW_TIPS},plenty`),
      /book\.csv.*plenty/,
    ],
    [() => desk.write('book.csv', 'cusip,face', ...many), /more than 900000 characters/],
    [() => desk.write('desk.yaml', 'version: 1', 'alerts: ['), /desk\.yaml/],
    [() => desk.configure({ alerts: [scareAbove(5)] }), /write 5% as 0\.05/],
    [() => desk.configure({ webhooks: [{ ...edits.webhooks[0], rules: ['x'] }] }), /no rule x/],
    [() => desk.configure({ http: { maxClients: 5 } }), /a change to http needs a restart/],
    [() => desk.configure({ monitors: [{ ...MONITOR, name: 'x' }] }), /monitors needs a restart/],
  ] as const) {
    desk.hold(OLD_TIPS);
    desk.configure();
    spoil();
    expect(await post(run, '/api/reload')).toEqual({
      status: 400,
      text: expect.stringMatching(cause),
    });
  }
  run.child.kill('SIGHUP');
  await run.logged(/needs a restart.*not reloaded on SIGHUP/);
  expect(await newest(run)).toEqual(after);
  expect((await boardOf(run)).firing).toHaveLength(1);

  desk.configure({ webhooks: edits.webhooks });
  run.child.kill('SIGHUP');
  await run.logged(/"reloaded on SIGHUP: us: rules, us: bonds, us: positions"/);
  await run.until('the resolution', () => receiver.alerts.length === 2);
  expect(receiver.alerts.map(({ state }) => state)).toEqual(['firing', 'resolved']);
});

test('after the close, a restart shows an edited book, and keeps what operators did', async () => {
  const sections = { alerts: [scareAbove(0.999999)], checkpoints: { file: 'state' } };
  const desk = deskFiles(sections, historyOf(closed));
  const first = desk.start();
  await first.ready();
  const before = await newest(first);

  // New rules alone change no mark, so the close is not restated.
  desk.configure({ alerts: [scareAbove(0.05)] });
  await reload(first);
  expect(await newest(first)).toEqual(before);
  expect(
    (await post(first, '/api/alerts/acknowledge', { id: 'cv/scare', note: 'Mine' })).status,
  ).toBe(202);
  expect((await post(first, '/api/alerts/silence', { rule: 'scare', for: '1h' })).status).toBe(202);
  const { firing, silences } = await boardOf(first);
  expect([firing[0].acknowledgement.note, silences.length]).toEqual(['Mine', 1]);
  expect(await first.stop()).toBe(0);

  desk.hold(OLD_TIPS, NEW_TIPS);
  const second = desk.start();
  await second.ready();
  const after = await newest(second);
  expect(after).toMatchObject({ state: before.state, step: before.step, final: true, revision: 1 });
  expect(heldIn(after)).toEqual([OLD_TIPS, NEW_TIPS]);
  expect(await boardOf(second)).toMatchObject({ firing, silences });
});
