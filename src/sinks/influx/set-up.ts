import { durationMs } from '../../monitor/alerts/duration.js';
import { type InfluxClient, Refusal, type Row, type Version } from './client.js';
import { POLICY, type Policy } from './series.js';
import type { InfluxSettings } from './settings.js';

/** What a server has and lacks, of what the monitor needs. */
export interface SetUp {
  readonly version: Version;
  /** What would create the rest: InfluxQL statements on version 1, and shell commands on 2 and 3. */
  readonly steps: readonly string[];
  /** Why the points of a restated close cannot be deleted there, if they cannot. */
  readonly cannotDelete?: string;
}

type Found = Omit<SetUp, 'version'>;

/** A query opens every shard in its range, and the default of a week would make a thousand. */
const HISTORY_SHARD = '520w';
const POLICIES = [POLICY.history, POLICY.ticks];

/** Changes nothing. */
export async function inspect(client: InfluxClient, settings: InfluxSettings): Promise<SetUp> {
  const version = await client.version();
  const databases = (await client.query('SHOW DATABASES')).map(({ name }) => name);
  if (version.major === 3) return { version, ...onVersion3(databases, settings) };

  const exists = databases.includes(settings.database);
  const show = `SHOW RETENTION POLICIES ON "${settings.database}"`;
  const policies = exists ? await client.query(show) : [];
  const found =
    version.major === 2 ? onVersion2(policies, settings) : onVersion1(exists, policies, settings);
  return { version, ...found };
}

/** Whether the monitor can take the steps itself, which needs an administrator of version 1. */
export async function canSetUp(client: InfluxClient, { version }: SetUp): Promise<boolean> {
  if (version.major > 1) return false;
  try {
    await client.query('SHOW USERS');
    return true;
  } catch (error) {
    if (error instanceof Refusal) return false;
    throw error;
  }
}

export function instructions({ version, steps }: SetUp): string {
  const who = version.major === 1 ? 'An administrator must run' : 'Run';
  const token = version.major === 1 ? '' : '. The token must be able to read and write both';
  return `It is not set up for the monitor. ${who}: ${steps.join('; ')}${token}`;
}

function onVersion1(exists: boolean, policies: Row[], settings: InfluxSettings): Found {
  const { database, tickRetention } = settings;
  const [history, ticks] = POLICIES.map((policy) => policies.find(({ name }) => name === policy));
  const define = (verb: string, policy: Policy, keep: string, shard: string): string =>
    `${verb} RETENTION POLICY "${policy}" ON "${database}" DURATION ${keep} REPLICATION 1 SHARD DURATION ${shard}`;

  const steps = exists ? [] : [`CREATE DATABASE "${database}"`];
  if (!history) steps.push(define('CREATE', POLICY.history, 'INF', HISTORY_SHARD));
  const retentionMs = durationMs(tickRetention);
  if (!ticks || storedMs(String(ticks.duration)) !== retentionMs) {
    steps.push(
      define(ticks ? 'ALTER' : 'CREATE', POLICY.ticks, tickRetention, shardFor(retentionMs)),
    );
  }
  return { steps };
}

/** A policy is a name mapped to a bucket. The v1 API can neither make one nor read its retention. */
function onVersion2(policies: Row[], { database, tickRetention }: InfluxSettings): Found {
  const bucketOptions = {
    history: `--shard-group-duration ${HISTORY_SHARD}`,
    ticks: `--retention ${tickRetention}`,
  };
  const steps = POLICIES.filter((policy) => !policies.some(({ name }) => name === policy)).flatMap(
    (policy) => [
      `influx bucket create --name ${database}-${policy} ${bucketOptions[policy]}`,
      `influx v1 dbrp create --db ${database} --rp ${policy} --bucket-id ITS_ID${policy === POLICY.history ? ' --default' : ''}`,
    ],
  );
  // DELETE and SHOW TAG VALUES reach only the default policy.
  if (policies.some((one) => one.name === POLICY.history && one.default === true)) return { steps };
  return {
    steps,
    cannotDelete: `history is not the default policy, which deleting and the dashboards' menus need; make it so with "influx v1 dbrp create --default" or "influx v1 dbrp update --default"`,
  };
}

/**
 * Each policy is a database of its own, named database/policy. A write would create it, but with
 * no retention, so ticks would pile up for ever.
 */
function onVersion3(databases: unknown[], { database, tickRetention }: InfluxSettings): Found {
  const options = { history: '', ticks: `--retention-period ${tickRetention} ` };
  return {
    steps: POLICIES.filter((policy) => !databases.includes(`${database}/${policy}`)).map(
      (policy) => `influxdb3 create database ${options[policy]}${database}/${policy}`,
    ),
    cannotDelete: 'InfluxDB 3 cannot delete points, and does not promise that the last write wins',
  };
}

function shardFor(retentionMs: number): string {
  if (retentionMs < durationMs('2d')) return '1h';
  return retentionMs <= durationMs('365d') ? '1d' : '4w';
}

/** Reads a duration as InfluxDB prints it, such as `168h0m0s`. */
function storedMs(text: string): number {
  const [, hours = 0, minutes = 0, seconds = 0] =
    /^(?:(\d+)h)?(?:(\d+)m)?([\d.]+)s$/.exec(text) ?? [];
  return 1000 * (3600 * Number(hours) + 60 * Number(minutes) + Number(seconds));
}
