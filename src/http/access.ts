import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { isIP } from 'node:net';
import { hostname } from 'node:os';
import { type HttpSettings, isLoopback } from './settings.js';
import { Refusal } from './replies.js';

const COOKIE_SECONDS = 30 * 86_400;

const digest = (text: string): Buffer => createHash('sha256').update(text).digest();
const same = (a: string, b: string): boolean => timingSafeEqual(digest(a), digest(b));
const isOwn = (origin: string, host: string): boolean =>
  URL.canParse(origin) && new URL(origin).host === host.toLowerCase();

/** Who may ask: by the name they used, the page they came from and the token they hold. */
export class Access {
  private readonly hosts: ReadonlySet<string>;
  /** Cookies are shared by all of a host's ports, so each token has a name of its own. */
  private readonly cookie: string;

  constructor(private readonly settings: HttpSettings) {
    const { host, allowedHosts, token = '' } = settings;
    const machine = isLoopback(host) ? [] : [hostname().toLowerCase()];
    this.hosts = new Set(['localhost', host, ...machine, ...allowedHosts]);
    const proof = digest(`cookie:${token}`).toString('hex');
    this.cookie = `deflation-monitor-${proof.slice(0, 8)}=${proof.slice(8)}`;
  }

  /** The request's URL, once its Host and Origin have passed. */
  admit(request: IncomingMessage): URL {
    const { host = '', origin } = request.headers;
    const address = `http://${host}${request.url}`;
    if (!/^[\w.:[\]-]+$/.test(host) || !request.url?.startsWith('/') || !URL.canParse(address)) {
      throw new Refusal(400, 'The request has no valid host and path.');
    }
    const url = new URL(address);
    // A hostile site can point its own name at us (DNS rebinding), but cannot pose as an address.
    if (!this.hosts.has(url.hostname) && isIP(url.hostname.replace(/^\[|\]$/g, '')) === 0) {
      throw new Refusal(403, `To use the name ${url.hostname}, add it to http.allowedHosts.`);
    }
    const { allowedOrigins } = this.settings;
    if (origin !== undefined && !isOwn(origin, host) && !allowedOrigins.includes(origin)) {
      throw new Refusal(403, 'To connect from this page, add its origin to http.allowedOrigins.');
    }
    return url;
  }

  /**
   * For a request that changes something. `allowedOrigins` may only read, unless the browser says
   * that the page is ours, as it is behind a proxy that rewrites Host.
   */
  refuseOtherSites({ headers: { origin, host = '', ...headers } }: IncomingMessage): void {
    const site = headers['sec-fetch-site'];
    const isOurs =
      site === undefined ? origin === undefined || isOwn(origin, host) : site === 'same-origin';
    if (!isOurs) throw new Refusal(403, "Only the monitor's own page may change anything.");
  }

  isAuthorised(request: IncomingMessage, url: URL): boolean {
    const { token } = this.settings;
    if (token === undefined) return true;
    const { authorization = '', cookie = '' } = request.headers;
    // A token pasted into an address keeps its "+", which a query string reads as a space.
    const inQuery = url.searchParams.get('token')?.replaceAll(' ', '+');
    const offered = inQuery ?? /^Bearer +(\S+)$/i.exec(authorization)?.[1];
    if (offered !== undefined) return same(offered, token);
    return cookie.split(';').some((pair) => same(pair.trim(), this.cookie));
  }

  authorise(request: IncomingMessage, url: URL): void {
    if (this.isAuthorised(request, url)) return;
    throw new Refusal(
      401,
      'This monitor needs its token. Open /?token=TOKEN, or send "Authorization: Bearer TOKEN". ' +
        'In an address, write any #, & or % of the token as %23, %26 or %25.',
    );
  }

  /** Lets a browser stay signed in without the token in its address bar. */
  get setCookie(): string {
    return `${this.cookie}; Max-Age=${COOKIE_SECONDS}; HttpOnly; SameSite=Lax`;
  }
}
