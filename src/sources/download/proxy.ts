import { InputError } from '../../market/input-error.js';

let throughProxy: Promise<typeof fetch> | undefined;

/** The proxy that HTTPS_PROXY names, if any. As for curl, it may lack its scheme. */
export function proxyUrl(): URL | undefined {
  const given = (process.env.https_proxy || process.env.HTTPS_PROXY)?.trim();
  if (!given) return undefined;
  const text = given.includes('://') ? given : `http://${given}`;
  if (URL.canParse(text) && /^https?:/i.test(text)) return new URL(text);
  // The value is not repeated, since it may hold a password.
  throw new InputError('HTTPS_PROXY is not an address such as http://proxy.desk.example:8080');
}

/** Node 20's own fetch ignores HTTPS_PROXY and NO_PROXY, so with a proxy undici's stands in. */
export async function fetchFor(url: URL): Promise<typeof fetch> {
  const proxy = url.protocol === 'https:' ? proxyUrl() : undefined;
  if (!proxy) return fetch;
  return (throughProxy ??= import('undici').then((undici) => {
    const dispatcher = new undici.EnvHttpProxyAgent({ httpProxy: '', httpsProxy: proxy.href });
    const proxied: typeof undici.fetch = (input, init) =>
      undici.fetch(input, { ...init, dispatcher });
    return proxied as unknown as typeof fetch;
  }));
}

/** The HTTP status with which a proxy refused a tunnel, if that is what an error reports. */
export function proxyStatusIn(error: unknown): number | undefined {
  if (!(error instanceof Error)) return undefined;
  const status = /^Proxy response \((\d+)\)/.exec(error.message)?.[1];
  return status ? Number(status) : proxyStatusIn(error.cause);
}
