import { z } from 'zod';

export const REQUEST_TIMEOUT_MS = 10_000;

export const httpUrlSchema = z
  .string()
  .refine(isHttpUrl, 'not an http:// or https:// address, with any special characters %-encoded');

export interface Endpoint {
  /** Without its user and password. */
  readonly url: URL;
  readonly username: string;
  readonly password: string;
}

export function endpointOf(address: string): Endpoint {
  const url = new URL(address);
  const [username, password] = [url.username, url.password].map(decodeURIComponent);
  url.username = url.password = '';
  return { url, username, password };
}

function isHttpUrl(address: string): boolean {
  try {
    return /^https?:$/.test(endpointOf(address).url.protocol);
  } catch {
    return false;
  }
}

export function basicAuthorization(username: string, password: string): Record<string, string> {
  if (username === '' && password === '') return {};
  return { authorization: `Basic ${Buffer.from(`${username}:${password}`).toString('base64')}` };
}

export interface Answer {
  readonly status: number;
  readonly ok: boolean;
  readonly headers: Headers;
  /** The start of the body. */
  readonly text: string;
}

/**
 * Any status is an answer. Redirects are not followed, as they would carry secrets elsewhere.
 * A failure is told by its code alone, since the address may be a secret.
 */
export async function post(
  url: URL,
  headers: Record<string, string>,
  body: string,
  closing: AbortSignal,
  { method = 'POST', kept = 300 }: { method?: 'GET' | 'POST'; kept?: number } = {},
): Promise<Answer> {
  const request = new AbortController();
  const abort = (): void => request.abort();
  const timer = setTimeout(abort, REQUEST_TIMEOUT_MS);
  closing.addEventListener('abort', abort);
  if (closing.aborted) abort();
  let failure: string;
  try {
    const { signal } = request;
    const response = await fetch(url, {
      method,
      headers,
      body: method === 'POST' ? body : undefined,
      signal,
      redirect: 'manual',
    });
    const { status, ok } = response;
    return { status, ok, headers: response.headers, text: await startOf(response, kept) };
  } catch (error) {
    const code = (error as { cause?: { code?: unknown } }).cause?.code;
    if (closing.aborted) failure = 'shutting down';
    else if (request.signal.aborted) failure = `no answer in ${REQUEST_TIMEOUT_MS / 1000} s`;
    else failure = typeof code === 'string' ? code : 'the request failed';
  } finally {
    clearTimeout(timer);
    closing.removeEventListener('abort', abort);
  }
  throw new Error(failure);
}

async function startOf({ body }: Response, kept: number): Promise<string> {
  let text = '';
  for await (const chunk of body ?? []) {
    text += Buffer.from(chunk as Uint8Array).toString();
    if (text.length > kept) break;
  }
  return text.slice(0, kept).trim();
}
