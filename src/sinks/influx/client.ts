import { messageOf } from '../../market/input-error.js';
import { type Answer, basicAuthorization, endpointOf, post } from '../delivery/post.js';
import type { Policy } from './series.js';
import type { InfluxSettings } from './settings.js';

export interface Version {
  readonly major: 1 | 2 | 3;
  /** As the server gives it, such as 2.7.12. */
  readonly name: string;
}

export type Row = Readonly<Record<string, unknown>>;

/** The server understood a statement, and would not run it. */
export class Refusal extends Error {}

interface Reply {
  readonly error?: string;
  readonly results?: { error?: string; series?: { columns: string[]; values?: unknown[][] }[] }[];
}

const LONGEST_REPLY = 1_000_000;

/** The v1 HTTP API, which InfluxDB 1, 2 and 3 all serve. Errors never hold a secret. */
export class InfluxClient {
  readonly label: string;
  private readonly url: URL;
  private readonly authorization: Record<string, string>;
  private readonly closing = new AbortController();

  constructor(private readonly settings: InfluxSettings) {
    const endpoint = endpointOf(settings.url);
    const { username = endpoint.username, password = endpoint.password, token } = settings;
    this.url = endpoint.url;
    this.label = `InfluxDB at ${endpoint.url.origin}`;
    this.authorization = token
      ? { authorization: `Token ${token}` }
      : basicAuthorization(username, password);
  }

  async version(): Promise<Version> {
    const { headers, text } = await this.request('GET', 'ping');
    // Early releases of 3 give it only in the body.
    const given = headers.get('x-influxdb-version') ?? /"version":"([^"]+)"/.exec(text)?.[1] ?? '';
    const [, name, major] = /^v?(([123])\.[\w.~+-]+)/.exec(given) ?? [];
    if (name) return { major: Number(major) as Version['major'], name };
    // A proxy may hide it, and only the later versions need a token.
    const assumed = this.settings.token ? 2 : 1;
    return { major: assumed, name: `unknown (taken for ${assumed}.x)` };
  }

  /** The rows of one InfluxQL statement. */
  async query(statement: string): Promise<Row[]> {
    const method = statement.startsWith('SHOW') ? 'GET' : 'POST';
    const answer = await this.request(method, 'query', {
      db: this.settings.database,
      q: statement,
    });
    if (answer.status >= 400 && answer.status < 500) throw new Refusal(this.describe(answer));
    const reply = answer.ok ? replyIn(answer.text) : undefined;
    if (!reply) throw new Error(this.describe(answer));
    const { error = reply.error, series = [] } = reply.results?.[0] ?? {};
    if (error !== undefined) throw new Refusal(`${this.label}: ${error}`);
    return series.flatMap(({ columns, values = [] }) =>
      values.map((row) => Object.fromEntries(columns.map((name, at) => [name, row[at]]))),
    );
  }

  write(policy: Policy, lines: string): Promise<Answer> {
    const parameters = { db: this.settings.database, rp: policy, precision: 'ms' };
    return this.request('POST', 'write', parameters, lines);
  }

  describe({ status, text }: Answer): string {
    return `${this.label} answered HTTP ${status} ${text.slice(0, 300)}`.trim();
  }

  close(): void {
    this.closing.abort();
  }

  private async request(
    method: 'GET' | 'POST',
    path: string,
    parameters: Record<string, string> = {},
    body = '',
  ): Promise<Answer> {
    const url = new URL(`${this.url.pathname.replace(/\/$/, '')}/${path}`, this.url);
    url.search = new URLSearchParams(parameters).toString();
    const options = { method, kept: path === 'query' ? LONGEST_REPLY : undefined };
    const answer = await post(url, this.authorization, body, this.closing.signal, options).catch(
      (error: unknown) => {
        throw new Error(`${this.label}: ${messageOf(error)}`);
      },
    );
    if (answer.status !== 401) return answer;
    const advice = this.settings.token
      ? 'check influx.token'
      : 'InfluxDB 1 takes influx.username and influx.password, and 2 and 3 take influx.token';
    throw new Error(`${this.label} refuses our credentials (HTTP 401): ${advice}`);
  }
}

function replyIn(text: string): Reply | undefined {
  try {
    return JSON.parse(text) as Reply;
  } catch {
    return undefined;
  }
}
