import kafkajs from 'kafkajs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { withAdmin } from '../../src/transport/kafka/topics.js';
import { cli, jsonLines } from '../support/cli.js';
import { configFile, startRun } from '../support/run.js';
import { startKafka, waitFor } from '../support/services.js';
import { madeUpDays, takeDays } from '../support/ticks.js';
import { createTopics } from '../support/topics.js';

const { AclOperationTypes, AclPermissionTypes, AclResourceTypes, ResourcePatternTypes } = kafkajs;

let kafka;
beforeAll(async () => {
  const properties = {
    'authorizer.class.name': 'org.apache.kafka.metadata.authorizer.StandardAuthorizer',
    'super.users': 'User:ANONYMOUS',
  };
  kafka = await startKafka({ secure: true, properties });
});
afterAll(() => kafka?.close());

/** Topics that exist, and the rights that docs/kafka.md lists for them, less any that is denied. */
async function deskWith(name, denied = []) {
  const topics = await createTopics(kafka.brokers, name);
  const { saslBrokers: brokers, caFile, username, password } = kafka.secure;
  const acl = [
    ['ALLOW', 'GROUP', name, 'READ'],
    ...['READ', 'WRITE', 'DESCRIBE_CONFIGS'].map((right) => ['ALLOW', 'TOPIC', name, right]),
    ...denied.map(([role, right]) => ['DENY', 'TOPIC', topics.names[role], right]),
  ].map(([permission, type, resourceName, right]) => ({
    principal: `User:${username}`,
    host: '*',
    resourceName,
    resourceType: AclResourceTypes[type],
    resourcePatternType: ResourcePatternTypes.PREFIXED,
    operation: AclOperationTypes[right],
    permissionType: AclPermissionTypes[permission],
  }));
  await withAdmin(topics.client, (admin) => admin.createAcls({ acl }));
  await topics.send(takeDays(madeUpDays(), 2));
  await topics.close();
  const config = (more = {}) => [
    '--config',
    configFile({
      monitors: [{ name: 'us-cv', market: 'us', model: 'afns-cv/clr-2010' }],
      kafka: {
        ...{ ...topics.section, brokers, tls: { caFile }, topics: { ...topics.names, ...more } },
        sasl: { mechanism: 'plain', username, password },
      },
    }),
  ];
  return { topics, config };
}

test('the documented rights are enough', async () => {
  const { topics, config } = await deskWith('enough');
  expect((await cli(['check', ...config()])).code).toBe(0);
  const run = startRun(config());
  await waitFor('a final reading', async () =>
    (await topics.readings()).some(({ final }) => final),
  );
  expect(await run.stop()).toBe(0);
});

test('check and run both name a topic that may not be created', async () => {
  const { config } = await deskWith('creating');
  const args = config({ alerts: 'creating.absent' });
  const message = 'cannot create topic creating.absent (it needs the Create right)';
  const { code, stdout } = await cli(['check', '--json', ...args]);
  expect(code).toBe(1);
  expect(jsonLines(stdout).find(({ status }) => status === 'failed').detail).toContain(message);
  const run = startRun(args);
  expect(await run.exited).toBe(1);
  expect(run.output.stderr).toContain(message);
});

test.each([
  ['readings', 'WRITE'],
  ['checkpoints', 'WRITE'],
  ['checkpoints', 'READ'],
  ['ticks', 'READ'],
])(
  'run names the %s topic when it lacks the %s right',
  async (role, right) => {
    const { topics, config } = await deskWith(`no-${right}-${role}`, [[role, right]]);
    const run = startRun(config());
    expect(await run.exited).toBe(1);
    expect(run.output.stderr.trim().split('\n').at(-1)).toContain(topics.names[role]);
  },
  60_000,
);
