import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { startAlertmanager } from '../support/alertmanager.js';
import { readTopic } from '../support/kcat.js';
import { expectValid } from '../support/schemas.js';
import { sharedInflux, sharedKafka, uniqueName } from '../support/services.js';
import { takeDays } from '../support/ticks.js';
import { createTopics, withoutRepeats } from '../support/topics.js';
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
  untilClosed,
} from './desk-files.js';

async function onKafka(sections = {}, market = {}) {
  const { brokers } = await sharedKafka();
  const topics = await createTopics(brokers, uniqueName('operators'));
  onTestFinished(topics.close);
  const desk = deskFiles({ kafka: topics.section, ...sections }, market);
  const feed = async (run, lines) => (await topics.send(lines), untilClosed(run, lines));
  return { brokers, topics, desk, feed };
}

const said = (alerts) => alerts.map(({ id, state }) => `${id} ${state}`);

test('a reload under a steady feed loses no tick, and a kill just after changes no output', async () => {
  const lines = takeDays(daysOf2008(), 30);
  const sections = { alerts: [scareAbove(0.9)], checkpoints: { intervalSeconds: 0.5 } };
  const edit = (desk) => (
    desk.hold(OLD_TIPS, NEW_TIPS),
    desk.configure({ alerts: [scareAbove(0.05)] })
  );

  const killed = await onKafka(sections);
  let run = killed.desk.start();
  await run.ready();
  await killed.feed(run, lines.slice(0, 17 * 5));
  await run.until('a checkpoint', () => run.metric('checkpoint_time_seconds{market="us"}'));
  let [sent, isReloaded] = [17 * 5, false];
  const feeding = (async () => {
    // It keeps some back, however slow the reload is.
    for (; sent < lines.length; await sleep(20)) {
      if (isReloaded || sent < 17 * 20) await killed.topics.send([lines[sent++]]);
    }
  })();
  await run.until('some days', () => sent > 17 * 8);
  edit(killed.desk);
  await reload(run);
  isReloaded = true;
  await run.stop('SIGKILL');
  run = killed.desk.start();
  await feeding;
  await untilClosed(run, lines);
  expect(await run.stop()).toBe(0);

  // The same ticks, with the reload at the same place among them, and no kill.
  const log = await readTopic(killed.brokers, killed.topics.names.ticks);
  const place = log.findIndex(({ payload }) => payload === '[]');
  const calm = await onKafka(sections);
  run = calm.desk.start();
  await run.ready();
  await calm.topics.send(lines.slice(0, place));
  edit(calm.desk);
  await reload(run);
  await calm.feed(run, lines.slice(place));
  expect(await run.stop()).toBe(0);

  const readings = withoutRepeats(await killed.topics.readings());
  const alerts = withoutRepeats(await killed.topics.alerts());
  expect(readings).toEqual(await calm.topics.readings());
  expect(alerts).toEqual(await calm.topics.alerts());
  expect(said(alerts)).toEqual(['cv/scare firing', 'cv/scare resolved']);
  expect(alerts[0].threshold).toBe(0.05);
  expect(new Set(readings.map(({ epoch }) => epoch)).size).toBe(1);
  // One for each tick and close, and one for the reload.
  expect(readings.map(({ sequence }) => sequence)).toEqual([0, ...lines].map((_, i) => i + 1));
  expect(readings.map((one) => heldIn(one).length)).toEqual(
    readings.map((_, i) => (i < place ? 1 : 2)),
  );
  expect(await killed.topics.rejected()).toEqual([]);
});

test('files edited after a kill do not change what was published before it', async () => {
  const { topics, desk, feed } = await onKafka({
    alerts: [],
    checkpoints: { intervalSeconds: 3_600 },
  });
  const days = daysOf2008();
  const first = desk.start();
  await feed(first, takeDays(days, 2));
  expect(await first.stop()).toBe(0);
  const second = desk.start();
  await feed(second, takeDays(days, 2));
  await second.until('four days on the topic', async () => (await topics.readings()).length === 68);
  await second.stop('SIGKILL');

  desk.hold(OLD_TIPS, NEW_TIPS);
  const third = desk.start();
  await third.until(
    'the new book',
    async () => heldIn((await third.latest()).readings[0]).length === 2,
  );
  expect(await third.stop()).toBe(0);
  const published = await topics.readings();
  expect([published.length, withoutRepeats(published).length]).toEqual([68 + 34 + 1, 68 + 1]);
});

test('commands sent to a standby take effect, survive a takeover, and are stored', async () => {
  const [influx, database, receiver] = [
    await sharedInflux(),
    uniqueName('actions'),
    await receive(),
  ];
  const sections = { alerts: [scareAbove(0.05)], influx: { url: influx.url, database } };
  const { topics, desk, feed } = await onKafka(sections);
  const days = daysOf2008();
  const pair = [desk.start(), desk.start()];
  const standsBy = async (run) => /Standing by/.test(await (await run.get('/readyz')).text());
  await pair[0].until(
    'one to stand by',
    async () => (await standsBy(pair[0])) !== (await standsBy(pair[1])),
  );
  await Promise.all(pair.map((run) => run.ready()));
  const [standby, owner] = (await standsBy(pair[0])) ? pair : pair.toReversed();
  await feed(owner, takeDays(days, 15));

  const note = 'On it: "a\\b" <i>';
  await standby.until('the alert', async () => (await boardOf(standby)).firing.length === 1);
  const ack = await post(standby, '/api/alerts/acknowledge', { id: 'cv/scare', note, by: 'Rates' });
  expect(ack.status).toBe(202);
  const rules = [scareAbove(0.05), scareAbove(0.999999, { name: 'worse' })];
  const webhooks = [{ name: 'desk', url: receiver.url }];
  desk.configure({ alerts: rules, webhooks });
  await reload(standby);
  await owner.logged(/reloaded the webhooks/);
  await standby.until(
    'the silence',
    async () =>
      (await post(standby, '/api/alerts/silence', { rule: 'worse', for: '1h' })).status === 202,
  );
  desk.configure({ alerts: [rules[0], { ...rules[1], above: 0.06 }], webhooks });
  await reload(owner);
  await standby.until('both alerts', async () => (await boardOf(standby)).firing.length === 2);
  const board = await boardOf(owner);
  expect(board.firing).toMatchObject([
    { acknowledgement: { note } },
    { alert: { silenced: true } },
  ]);

  await owner.stop('SIGKILL');
  await standby.until('the takeover', async () => (await standby.latest()).readings.length === 1);
  await standby.ready();
  expect([await boardOf(standby), receiver.alerts]).toEqual([board, []]);
  // A silence that ends by the clock gives up the alert that it held.
  await post(standby, '/api/alerts/silence', { rule: 'worse', for: '1s' });
  await standby.until('the held alert', () => receiver.alerts.length > 0);
  expect(said(receiver.alerts)).toEqual(['cv/worse firing']);

  const log = await (await standby.get('/api/alerts/log')).json();
  expectValid('alert-log', log);
  expect(log.entries.map(({ data }) => data.action ?? data.id)).toEqual([
    'silence',
    'silence',
    'acknowledge',
    'cv/worse',
    'cv/scare',
  ]);
  const stored = () => influx.query('SELECT * FROM history.alert_action', database);
  await standby.until('the stored actions', async () => (await stored()).length === 3);
  expect((await stored())[0]).toMatchObject({
    action: 'acknowledge',
    id: 'cv/scare',
    note,
    operator: 'Rates',
  });
  expectValid('alert', ...(await topics.alerts()));
});

test('taking out a market with its monitor resolves its alerts, once', async () => {
  const receiver = await receive();
  const { topics, desk, feed } = await onKafka({
    alerts: [scareAbove(0.05)],
    webhooks: [{ name: 'desk', url: receiver.url }],
  });
  const first = desk.start();
  await first.ready();
  await feed(first, takeDays(daysOf2008(), 15));
  expect(await first.stop()).toBe(0);

  desk.configure({ monitors: [{ ...MONITOR, name: 'euro', market: 'euro' }] });
  for (let start = 0; start < 2; start++) {
    const run = desk.start();
    await run.ready();
    await run.until('the resolution', () => receiver.alerts.length === 2);
    expect(await run.stop()).toBe(0);
  }
  expect(said(await topics.alerts())).toEqual(['cv/scare firing', 'cv/scare resolved']);
});

test('a webhook that is removed and added again hears nothing of the time between', async () => {
  const receiver = await receive();
  const webhooks = [{ name: 'desk', url: receiver.url }];
  const { desk, feed } = await onKafka({ alerts: [scareAbove(0.05)], webhooks });
  const days = daysOf2008();
  for (const [changes, count] of [
    [{}, 1],
    [{ webhooks: [] }, 29],
  ] as const) {
    desk.configure(changes);
    const run = desk.start();
    await run.ready();
    await feed(run, takeDays(days, count));
    expect(await run.stop()).toBe(0);
  }
  const run = desk.start();
  await run.ready();
  desk.configure();
  await reload(run);
  await feed(run, takeDays(days, 15));
  await run.until('the second scare', () => receiver.alerts.length > 0);
  expect(receiver.alerts).toMatchObject([
    { state: 'firing', step: expect.stringMatching(/^2008-0[89]/) },
  ]);
});

test('a scare under way at the start pages once through a kill, and resolves once', async () => {
  const alertmanager = await startAlertmanager();
  onTestFinished(alertmanager.close);
  const chat = await receive();
  const days = daysOf2008();
  const webhooks = [
    { name: 'on-call', format: 'alertmanager', url: alertmanager.url, rules: ['deflation-scare'] },
    { name: 'chat', url: chat.url, rules: ['deflation-scare'] },
  ];
  const { desk, feed } = await onKafka({ webhooks }, historyOf(takeDays(days, 15)));
  const endsAt = async () => (await alertmanager.active())[0].endsAt;

  const first = desk.start();
  await first.until('the page', () => alertmanager.pages().length > 0);
  await feed(first, takeDays(days, 1));
  await first.stop('SIGKILL');
  const expiry = await endsAt();

  const second = desk.start();
  await second.ready();
  // The next round of re-sending is a minute away.
  await second.until('the alert to be renewed', async () => (await endsAt()) > expiry, 45_000);
  await feed(second, takeDays(days, 1));
  // Alertmanager looks for changes every second.
  await sleep(2_000);
  expect([alertmanager.pages(), chat.alerts]).toEqual([['deflation-scare firing'], []]);

  await feed(second, takeDays(days, 13));
  await second.until('the resolution', () => alertmanager.pages().length > 1);
  expect(await second.stop()).toBe(0);
  await desk.start().ready();
  await sleep(3_000);
  expect(alertmanager.pages()).toEqual(['deflation-scare firing', 'deflation-scare resolved']);
  expect(await alertmanager.active()).toEqual([]);
});
