import { once } from 'node:events';
import { createServer } from 'node:http';
import { inspect } from 'node:util';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { misroutedWebhooks } from '../../../src/sinks/webhooks/routing.js';
import { webhookSettingsSchema, webhooksSchema } from '../../../src/sinks/webhooks/settings.js';
import { WebhookSink } from '../../../src/sinks/webhooks/webhook-sink.js';
import { validated } from '../../../src/market/input-error.js';
import { alertOf, readingAt, rulesOf, scare, START } from '../../monitor/alerts/readings.js';

const NOW = Date.parse('2026-03-02T12:00:00Z');
const output = (rest = {}) => ({ type: 'alert', data: alertOf(rest) });

/** A receiver that gives the queued answers, then 200. Its errors echo the path, as many do. */
async function setUp(settings = {}, path = '/hook/s3cret') {
  const [requests, answers, warnings] = [[], [], []];
  const server = createServer(async (request, response) => {
    const body = JSON.parse(Buffer.concat(await request.toArray()).toString());
    requests.push({ path: request.url, headers: request.headers, body });
    const [status, headers, text = `Cannot POST ${request.url}`] = answers.shift() ?? [200];
    response.writeHead(status, headers).end(text);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const url = `http://desk:p%40ss@127.0.0.1:${server.address().port}${path}`;
  const clock = { now: NOW };
  const sink = new WebhookSink(webhookSettingsSchema.parse({ name: 'desk', url, ...settings }), {
    warn: (text) => warnings.push(text),
    now: () => clock.now,
  });
  const stop = () => server.close().closeAllConnections();
  onTestFinished(() => (sink.close(), stop()));
  return { sink, requests, answers, warnings, clock, stop };
}

describe('a plain webhook', () => {
  it('gets each alert that is severe enough, as it is, with credentials in a header', async () => {
    const { sink, requests } = await setUp({ minSeverity: 'warning', headers: { 'X-Key': 'k' } });
    const alert = output();
    await sink.send([
      { type: 'reading', data: readingAt(START, 0) },
      output({ severity: 'info' }),
      alert,
    ]);
    const authorization = `Basic ${btoa('desk:p@ss')}`;
    expect(requests).toMatchObject([
      { path: '/hook/s3cret', body: alert.data, headers: { authorization, 'x-key': 'k' } },
    ]);
  });

  it('is not sent again what got through before a failure', async () => {
    const { sink, requests, answers } = await setUp();
    const batch = [1, 2, 3].map((sequence) => output({ sequence }));
    answers.push([200], [503]);
    await expect(sink.send(batch)).rejects.toThrow('webhook desk answered HTTP 503');
    await sink.send(batch);
    expect(requests.map(({ body }) => body.sequence)).toEqual([1, 2, 2, 3]);
    const keys = requests.map(({ headers }) => headers['idempotency-key']);
    expect([keys[1] === keys[2], new Set(keys).size]).toEqual([true, 3]);
  });

  it('is not held up by an alert that it refuses', async () => {
    const { sink, requests, answers, warnings } = await setUp();
    answers.push([400]);
    await sink.send([output(), output()]);
    expect([requests.length, sink.refused]).toEqual([2, 1]);
    expect(warnings).toEqual(['webhook desk answered HTTP 400; not delivered: us-cv/scare']);
  });

  it('keeps its address out of errors, and follows no redirect', async () => {
    const { sink, requests, answers, stop } = await setUp();
    answers.push([404], [307, { location: '/elsewhere' }]);
    const failure = () => sink.send([output()]).catch((error) => inspect(error));
    const errors = [await failure(), await failure()];
    stop();
    errors.push(await failure());
    expect(errors).toEqual(
      [/HTTP 404/, /HTTP 307/, /webhook desk: [A-Z_]+/].map((m) => expect.stringMatching(m)),
    );
    expect(errors.join()).not.toMatch(/s3cret|p%40ss|p@ss/);
    expect(requests).toHaveLength(2);
  });

  it.each([{ url: 'ftp://host/s3cret' }, { url: 's3cret' }, { headers: { key: 's3cret\nx' } }])(
    'with %j is refused without echoing it',
    (fault) => {
      const parse = () =>
        validated(webhooksSchema, [{ name: 'a', url: 'http://localhost', ...fault }], 'webhooks');
      expect(parse).toThrow(/\[0\]\.(url|headers)/);
      expect(parse).not.toThrow(/s3cret/);
    },
  );
});

describe('routing', () => {
  const silent = { kind: 'silent', monitor: 'us-sv', monitors: ['us-cv', 'us-sv'] };

  it.each([
    [{ rules: ['scare'] }, {}, true],
    [{ rules: ['floors'] }, { rule: 'floors/AAAAAAAA1' }, true],
    [{ rules: ['floors'] }, {}, false],
    [{ rules: ['renamed'] }, { state: 'resolved', withdrawn: true }, true],
    [{ markets: ['euro'] }, {}, false],
    [{ monitors: ['us-sv'] }, {}, false],
    [{ monitors: ['us-cv'] }, silent, true],
    [{ markets: ['us'], monitors: ['us-cv'], minSeverity: 'critical' }, {}, false],
    [{ format: 'alertmanager' }, { silenced: true }, false],
    [{ format: 'alertmanager' }, { fromHistory: true }, true],
    [{ format: 'slack' }, { fromHistory: true }, false],
  ])('with %j, an alert with %j is sent: %s', async (settings, alert, isSent) => {
    const { sink, requests } = await setUp(settings);
    await sink.send([output(alert)]);
    expect(requests).toHaveLength(Number(isSent));
  });

  it.each([
    [{ rules: ['scare'], markets: ['us'] }, []],
    [{ minSeverity: 'critical' }, []],
    [{ rules: ['scar'] }, ['webhook a: there is no rule scar']],
    [{ markets: ['euro'] }, ['webhook a: there is no market euro']],
    [{ monitors: ['us-vc'] }, ['webhook a: there is no monitor us-vc']],
    [
      { rules: ['scare'], minSeverity: 'critical' },
      [expect.stringMatching(/no alert could match/)],
    ],
  ])('with %j has the faults %j', (settings, faults) => {
    const webhooks = webhooksSchema.parse([{ name: 'a', url: 'http://localhost', ...settings }]);
    const monitors = [{ monitor: 'us-cv', market: 'us', model: 'afns-cv/clr-2010' }];
    expect(misroutedWebhooks(webhooks, rulesOf([scare]), monitors)).toEqual(faults);
  });
});

describe('Slack', () => {
  it('gets one message for alerts that come together, in which text stays text', async () => {
    const { sink, requests } = await setUp({ format: 'slack' });
    await sink.send([
      output({ message: '<!channel> *R&D*', simulated: true }),
      output({ message: 'Calm.', state: 'resolved' }),
    ]);
    expect(requests).toHaveLength(1);
    expect(requests[0].body.mrkdwn).toBe(false);
    expect(requests[0].body.text.split('\n')).toEqual([
      '[SIMULATED] [WARNING] &lt;!channel&gt; *R&amp;D* (scare, 2008-10-06T14:00:00.000Z)',
      '[RESOLVED] Calm. (scare, 2008-10-06T14:00:00.000Z)',
    ]);
  });

  it('is left alone for as long as it asks', async () => {
    const { sink, requests, answers, clock } = await setUp({ format: 'slack' });
    answers.push([429, { 'retry-after': '30' }, 'rate_limited']);
    await expect(sink.send([output()])).rejects.toThrow('HTTP 429 (rate_limited)');
    clock.now += 29_000;
    await expect(sink.send([output()])).rejects.toThrow('asked us to wait');
    clock.now += 1000;
    await sink.send([output()]);
    expect(requests).toHaveLength(2);
  });
});

describe('Alertmanager', () => {
  it('hears of a firing alert every minute until it resolves, and at once after a restart', async () => {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    onTestFinished(() => void vi.useRealTimers());
    const { sink, requests, clock } = await setUp({ format: 'alertmanager' }, '/prefix/');
    const aMinuteLater = async () => {
      clock.now += 60_000;
      await vi.advanceTimersByTimeAsync(60_000);
      await sink.send([]);
    };
    await sink.send([output()]);
    await aMinuteLater();
    await sink.send([output({ state: 'resolved', value: 0.01 })]);
    await aMinuteLater();
    sink.remember(alertOf());
    await vi.advanceTimersByTimeAsync(0);
    await sink.send([]);

    const labels = {
      alertname: 'scare',
      service: 'deflation-monitor',
      severity: 'warning',
      monitor: 'us-cv',
      market: 'us',
      figure: 'horizons/1y/deflation',
    };
    expect(requests.map(({ path, body: [alert] }) => [path, alert.labels, alert.endsAt])).toEqual(
      ['04', '05', '01', '06'].map((minute) => [
        '/prefix/api/v2/alerts',
        labels,
        `2026-03-02T12:${minute}:00.000Z`,
      ]),
    );
  });
});
