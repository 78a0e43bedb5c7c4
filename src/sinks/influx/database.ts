import { escape, InfluxDB } from 'influx';
import { messageOf } from '../../market/input-error.js';
import { durationMs } from '../../monitor/alerts/duration.js';
import { basicAuthorization, endpointOf, post, REQUEST_TIMEOUT_MS } from '../delivery/post.js';
import { POLICY, type Policy } from './series.js';
import type { InfluxSettings } from './settings.js';

/** Each shard is opened by each query: the default of a week would make a thousand in twenty years. */
const HISTORY_SHARD = '520w';

/** The client would otherwise bench the host after a failure; our callers do their own waiting. */
const noBackoff = { getDelay: () => 0, next: () => noBackoff, reset: () => noBackoff };

interface StoredPolicy {
  readonly name: string;
  readonly duration: string;
}

/** Our database on an InfluxDB server, through the 1.x API. Errors never hold the password. */
export class Database {
  readonly label: string;
  private readonly url: URL;
  private readonly authorization: Record<string, string>;
  private readonly client: InfluxDB;
  private readonly closing = new AbortController();

  constructor(private readonly settings: InfluxSettings) {
    const endpoint = endpointOf(settings.url);
    const { username = endpoint.username, password = endpoint.password } = settings;
    const { url } = endpoint;
    const secure = url.protocol === 'https:';
    this.url = url;
    this.label = `InfluxDB at ${url.origin}`;
    this.authorization = basicAuthorization(username, password);
    this.client = new InfluxDB({
      host: url.hostname,
      port: Number(url.port || (secure ? 443 : 80)),
      path: url.pathname.replace(/\/$/, ''),
      protocol: secure ? 'https' : 'http',
      username,
      password,
      database: settings.database,
      options: { signal: this.closing.signal },
      pool: { maxRetries: 0, requestTimeout: REQUEST_TIMEOUT_MS, backoff: noBackoff },
    });
  }

  /** Changes nothing; rejects if the server cannot be reached or refuses our credentials. */
  async check(): Promise<void> {
    await this.named(this.client.getDatabaseNames());
  }

  /** Makes only what is missing, so a user who is no administrator can use a prepared database. */
  prepare(): Promise<void> {
    return this.named(this.createMissing());
  }

  /** Gives InfluxDB's reason if it refused some points for good, having stored the others. */
  async write(policy: Policy, lines: string): Promise<string | undefined> {
    const url = new URL(`${this.url.pathname.replace(/\/$/, '')}/write`, this.url);
    const query = { db: this.settings.database, rp: policy, precision: 'ms' };
    url.search = new URLSearchParams(query).toString();
    const answer = await this.named(post(url, this.authorization, lines, this.closing.signal));
    if (answer.ok) return undefined;
    if (answer.status === 413) return this.writeInHalves(policy, lines);
    if (answer.status === 400 || answer.status === 422) return answer.text;
    throw new Error(`${this.label} answered HTTP ${answer.status} ${answer.text}`.trim());
  }

  /** Deletes the points with these tags at one instant. Gives InfluxDB's reason if it will not. */
  async erase(tags: Readonly<Record<string, string>>, time: number): Promise<string | undefined> {
    const conditions = Object.entries(tags).map(
      ([name, value]) => `${escape.quoted(name)} = ${escape.stringLit(value)}`,
    );
    const url = new URL(`${this.url.pathname.replace(/\/$/, '')}/query`, this.url);
    const q = `DELETE WHERE ${conditions.join(' AND ')} AND time = ${time}ms`;
    url.search = new URLSearchParams({ db: this.settings.database, q }).toString();
    const answer = await this.named(post(url, this.authorization, '', this.closing.signal));
    if (answer.status >= 500) throw new Error(`${this.label} answered HTTP ${answer.status}`);
    if (answer.text.includes('database not found')) return undefined;
    return answer.ok && !answer.text.includes('"error"') ? undefined : answer.text;
  }

  close(): void {
    this.closing.abort();
  }

  /** For a lowered `max-body-size`, or a proxy's limit: nginx's default is 1 MB. */
  private async writeInHalves(policy: Policy, lines: string): Promise<string | undefined> {
    const points = lines.split(/(?<=\n)/);
    if (points.length === 1) return `HTTP 413 for one point of ${lines.length} characters`;
    const first = await this.write(policy, points.splice(0, points.length >> 1).join(''));
    const second = await this.write(policy, points.join(''));
    return first ?? second;
  }

  private async createMissing(): Promise<void> {
    const { database, tickRetention } = this.settings;
    if (!(await this.client.getDatabaseNames()).includes(database)) {
      await this.client.createDatabase(database);
    }
    const stored: StoredPolicy[] = await this.client.showRetentionPolicies(database);
    const find = (policy: Policy): StoredPolicy | undefined =>
      stored.find(({ name }) => name === policy);
    const define = (verb: string, policy: Policy, keep: string, shard: string): Promise<unknown> =>
      this.client.query(
        `${verb} RETENTION POLICY "${policy}" ON "${database}" DURATION ${keep} REPLICATION 1 SHARD DURATION ${shard}`,
        { method: 'POST' },
      );

    if (!find(POLICY.history)) await define('CREATE', POLICY.history, 'INF', HISTORY_SHARD);
    const ticks = find(POLICY.ticks);
    const retentionMs = durationMs(tickRetention);
    if (!ticks || storedMs(ticks.duration) !== retentionMs) {
      const shard = retentionMs < durationMs('2d') ? '1h' : '1d';
      await define(ticks ? 'ALTER' : 'CREATE', POLICY.ticks, tickRetention, shard);
    }
  }

  private named<Result>(request: Promise<Result>): Promise<Result> {
    return request.catch((error: unknown) => {
      const { code } = error as { code?: string };
      const cause = code ?? messageOf(error).slice(0, 300).trim();
      throw new Error(`${this.label}: ${cause}`);
    });
  }
}

/** Reads a duration as InfluxDB prints it, such as `168h0m0s`. */
function storedMs(text: string): number {
  const [, hours = 0, minutes = 0, seconds = 0] =
    /^(?:(\d+)h)?(?:(\d+)m)?([\d.]+)s$/.exec(text) ?? [];
  return 1000 * (3600 * Number(hours) + 60 * Number(minutes) + Number(seconds));
}
