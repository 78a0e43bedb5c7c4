import { z } from 'zod';
import { type MarketReference, referenceOf, referenceSchema } from '../../http/reference-format.js';
import { type Day, formatDay } from '../../market/dates.js';
import { InputError, validated } from '../../market/input-error.js';
import { type Reading, readingSchema } from '../../monitor/reading.js';
import { printable } from '../terminal/printer.js';

const TIMEOUT_MS = 10_000;
const latestSchema = z.object({ schema: z.literal(1), readings: z.array(readingSchema) });

interface Answer {
  readonly url: string;
  readonly status: number;
  readonly text: string;
}

/**
 * A running service, at the address of its page. The token may be in the address, as it is for a
 * browser. No message repeats it, and no redirect is followed.
 */
export class RunningMonitor {
  private readonly base: string;
  private readonly secret: string | undefined;

  constructor(address: string, token?: string) {
    const given = URL.canParse(address) ? new URL(address) : undefined;
    if (!given || !/^https?:$/.test(given.protocol) || given.username || given.password) {
      throw new InputError('--url: write an address such as http://localhost:8080, with no user');
    }
    this.base = given.origin + given.pathname.replace(/\/(api\/latest\/?)?$/, '');
    this.secret = given.searchParams.get('token')?.replaceAll(' ', '+') ?? token;
    if (this.secret && !/^[!-~]+$/.test(this.secret)) {
      throw new InputError('the token has a space or a character that no token has');
    }
  }

  /** The newest reading of each monitor. */
  async latest(): Promise<Reading[]> {
    return parsed(latestSchema, await this.ask('latest')).readings;
  }

  /** A monitor's last final reading on or before a day. */
  async close(monitor: string, asOf: Day): Promise<Reading> {
    const answer = await this.ask('readings', { monitor, asOf: formatDay(asOf) });
    const cause = `${answer.url}: ${printable(answer.text.trim().slice(0, 300))}`;
    if (answer.status === 404) throw new InputError(cause);
    if (answer.status === 503) throw new Error(cause);
    return parsed(readingSchema, answer);
  }

  /** Undefined from a service of an earlier release, which does not give it. */
  async reference(market: string): Promise<MarketReference | undefined> {
    const answer = await this.ask('reference', { market });
    return answer.status === 404 ? undefined : referenceOf(parsed(referenceSchema, answer));
  }

  private async ask(route: string, query: Record<string, string> = {}): Promise<Answer> {
    const { secret } = this;
    const url = `${this.base}/api/${route}`;
    const headers = secret ? { authorization: `Bearer ${secret}` } : undefined;
    const { status, text } = await get(url, new URLSearchParams(query), headers);
    if (status === 401) {
      throw new InputError(
        secret
          ? `${url} refused the token`
          : `${url} needs its token: set MONITOR_TOKEN or --token`,
      );
    }
    if (status === 403) throw new InputError(`${url} refused this name; see its http.allowedHosts`);
    return { url, status, text };
  }
}

function parsed<Schema extends z.ZodType>(
  schema: Schema,
  { url, status, text }: Answer,
): z.output<Schema> {
  if (status !== 200) throw new InputError(`${url} answered ${status}; is it a deflation-monitor?`);
  let document: unknown;
  try {
    document = JSON.parse(text);
  } catch {
    throw new InputError(`${url} did not answer with JSON; is it a deflation-monitor?`);
  }
  return validated(schema, document, url);
}

async function get(
  url: string,
  query: URLSearchParams,
  headers: Record<string, string> | undefined,
): Promise<{ status: number; text: string }> {
  const signal = AbortSignal.timeout(TIMEOUT_MS);
  try {
    const response = await fetch(query.size > 0 ? `${url}?${query}` : url, {
      headers,
      signal,
      redirect: 'manual',
    });
    return { status: response.status, text: await response.text() };
  } catch (error) {
    const code = (error as { cause?: { code?: string } }).cause?.code ?? 'the request failed';
    const cause = signal.aborted ? `no answer in ${TIMEOUT_MS / 1000} s` : code;
    throw new Error(`cannot reach ${url}: ${cause}`, { cause: error });
  }
}
