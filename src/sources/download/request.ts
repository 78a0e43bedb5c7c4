import { setTimeout as sleep } from 'node:timers/promises';
import { InputError, messageOf } from '../../market/input-error.js';
import { FILE_LIMITS } from '../files/open/grid.js';
import { fetchFor, proxyStatusIn, proxyUrl } from './proxy.js';

export interface Patience {
  /** How long a service may send nothing. */
  readonly timeoutMs: number;
  readonly attempts: number;
  /** The wait before the second attempt. It doubles for each one after. */
  readonly backoffMs: number;
}

export const USUAL_PATIENCE: Patience = { timeoutMs: 60_000, attempts: 4, backoffMs: 1_000 };

/** A whole answer may take this many time-outs, so that a trickle cannot hold us for ever. */
const TIMEOUTS_IN_ALL = 10;
const LONGEST_RETRY_AFTER_MS = 120_000;

/** A failure that asking again will not mend. */
export class Refused extends Error {}

class Busy extends Error {
  constructor(
    message: string,
    readonly waitMs: number,
  ) {
    super(message);
  }
}

export interface Request<Result> {
  readonly url: URL;
  /** Sent as JSON in a POST. */
  readonly body?: object;
  /** Throws if the answer is broken, which is then asked for again. */
  readonly read: (text: string) => Result | Promise<Result>;
}

export async function request<Result>(
  { url, body, read }: Request<Result>,
  patience: Patience,
  signal?: AbortSignal,
): Promise<Result> {
  const send = await fetchFor(url).catch((error: unknown) => {
    throw error instanceof InputError ? new Refused(error.message) : error;
  });
  for (let attempt = 1; ; attempt++) {
    try {
      return await read(await fetchText(send, url, body, patience.timeoutMs, signal));
    } catch (error) {
      signal?.throwIfAborted();
      if (error instanceof Refused) throw error;
      if ((proxyStatusIn(error) ?? 500) < 500) throw new Refused(causeOf(error));
      if (attempt >= patience.attempts) {
        throw new Error(`${causeOf(error)} (tried ${attempt} times)`, { cause: error });
      }
      const asked = error instanceof Busy ? error.waitMs : 0;
      await sleep(Math.max(asked, patience.backoffMs * 2 ** (attempt - 1)), undefined, { signal });
    }
  }
}

async function fetchText(
  send: typeof fetch,
  url: URL,
  body: object | undefined,
  timeoutMs: number,
  signal?: AbortSignal,
): Promise<string> {
  const limit = new AbortController();
  const after = (ms: number, what: string): NodeJS.Timeout =>
    setTimeout(() => limit.abort(new Error(`${url.host} ${what} ${ms / 1000} s`)), ms);
  const silence = after(timeoutMs, 'sent nothing for');
  const deadline = after(TIMEOUTS_IN_ALL * timeoutMs, 'had not finished after');
  try {
    const response = await send(url, {
      method: body ? 'POST' : 'GET',
      headers: {
        'user-agent': 'deflation-monitor',
        ...(body && { 'content-type': 'application/json' }),
      },
      body: body && JSON.stringify(body),
      signal: signal ? AbortSignal.any([signal, limit.signal]) : limit.signal,
    });
    if (!response.ok) throw failureOf(response, url);
    const chunks: Uint8Array[] = [];
    let size = 0;
    for await (const chunk of (response.body ?? []) as AsyncIterable<Uint8Array>) {
      silence.refresh();
      size += chunk.length;
      if (size > FILE_LIMITS.documentBytes) {
        throw new Refused(`${url.host} sent more than ${FILE_LIMITS.documentBytes / 2 ** 20} MB`);
      }
      chunks.push(chunk);
    }
    return new TextDecoder().decode(Buffer.concat(chunks));
  } finally {
    clearTimeout(silence);
    clearTimeout(deadline);
    // Frees the connection of an answer that was not read to its end.
    limit.abort();
  }
}

function failureOf({ status, headers }: Response, url: URL): Error {
  const message = `${url.host} answered HTTP ${status}`;
  if (status < 500 && status !== 408 && status !== 429) return new Refused(message);
  const after = headers.get('retry-after') ?? '';
  const waitMs = (/^\d+$/.test(after) ? 1000 * Number(after) : Date.parse(after) - Date.now()) || 0;
  if (waitMs <= LONGEST_RETRY_AFTER_MS) return new Busy(message, waitMs);
  return new Refused(`${message}, and asks us to wait ${Math.ceil(waitMs / 60_000)} minutes`);
}

/** fetch says only "fetch failed" or "terminated", and keeps the reason in `cause`. */
function causeOf(error: unknown): string {
  const status = proxyStatusIn(error);
  if (status) {
    const advice =
      status === 407 ? '; give its login as HTTPS_PROXY=http://USER:PASSWORD@HOST:PORT' : '';
    return `the proxy ${proxyUrl()?.host} answered HTTP ${status}${advice}`;
  }
  if (!(error instanceof TypeError) || !error.cause) return messageOf(error);
  const reason = messageOf(error.cause) || (error.cause as NodeJS.ErrnoException).code;
  return `${error.message === 'terminated' ? 'the answer was cut short' : 'no connection'}: ${reason}`;
}
