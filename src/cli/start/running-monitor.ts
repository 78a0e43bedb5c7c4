import { z } from 'zod';
import { InputError, validated } from '../../market/input-error.js';
import { type Reading, readingSchema } from '../../monitor/reading.js';

const TIMEOUT_MS = 10_000;
const latestSchema = z.object({ schema: z.literal(1), readings: z.array(readingSchema) });

/**
 * The newest reading of each monitor at the address of a running service's page. The token may be
 * in the address, as it is for a browser. No message repeats it, and no redirect is followed.
 */
export async function latestReadings(address: string, token?: string): Promise<Reading[]> {
  const given = URL.canParse(address) ? new URL(address) : undefined;
  if (!given || !/^https?:$/.test(given.protocol) || given.username || given.password) {
    throw new InputError('--url: write an address such as http://localhost:8080, with no user');
  }
  const url = `${given.origin}${given.pathname.replace(/\/(api\/latest\/?)?$/, '')}/api/latest`;
  const secret = given.searchParams.get('token')?.replaceAll(' ', '+') ?? token;
  if (secret && !/^[!-~]+$/.test(secret)) {
    throw new InputError('the token has a space or a character that no token has');
  }

  const { status, text } = await get(url, secret ? { authorization: `Bearer ${secret}` } : {});
  if (status === 401) {
    throw new InputError(
      secret ? `${url} refused the token` : `${url} needs its token: set MONITOR_TOKEN or --token`,
    );
  }
  if (status === 403) throw new InputError(`${url} refused this name; see its http.allowedHosts`);
  if (status !== 200) throw new InputError(`${url} answered ${status}; is it a deflation-monitor?`);
  let document: unknown;
  try {
    document = JSON.parse(text);
  } catch {
    throw new InputError(`${url} did not answer with JSON; is it a deflation-monitor?`);
  }
  return validated(latestSchema, document, url).readings;
}

async function get(
  url: string,
  headers: Record<string, string>,
): Promise<{ status: number; text: string }> {
  const signal = AbortSignal.timeout(TIMEOUT_MS);
  try {
    const response = await fetch(url, { headers, signal, redirect: 'manual' });
    return { status: response.status, text: await response.text() };
  } catch (error) {
    const code = (error as { cause?: { code?: string } }).cause?.code ?? 'the request failed';
    const cause = signal.aborted ? `no answer in ${TIMEOUT_MS / 1000} s` : code;
    throw new Error(`cannot reach ${url}: ${cause}`, { cause: error });
  }
}
