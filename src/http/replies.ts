import { type ServerResponse, STATUS_CODES } from 'node:http';
import type { Duplex } from 'node:stream';
import { InputError } from '../market/input-error.js';
import { Refusal } from './access.js';

export interface Reply {
  readonly status: number;
  readonly type: string;
  readonly body: string | Buffer;
  readonly headers?: Readonly<Record<string, string>>;
}

const CONTENT_SECURITY_POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "connect-src 'self'",
  'img-src data:',
  'font-src data:',
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  // The browser then refuses any attempt to write a string into the page as markup.
  "require-trusted-types-for 'script'",
].join('; ');

const HEADERS_BY_STATUS: Readonly<Record<number, Record<string, string>>> = {
  401: { 'www-authenticate': 'Bearer' },
  405: { allow: 'GET, HEAD' },
};

export function json(document: object, status = 200): Reply {
  return { status, type: 'application/json', body: JSON.stringify(document) };
}

/** Only our own refusals are explained: another error's text might hold a secret. */
export function replyToError(error: unknown): Reply {
  const [status, text] =
    error instanceof Refusal || error instanceof InputError
      ? [error instanceof Refusal ? error.status : 400, error.message]
      : [500, 'The monitor could not answer.'];
  const own = error instanceof Refusal ? error.headers : undefined;
  return {
    status,
    type: 'text/plain',
    body: `${text}\n`,
    headers: own ?? HEADERS_BY_STATUS[status],
  };
}

function headersOf({ type, body, headers }: Reply): Record<string, string | number> {
  return {
    'content-type': `${type}; charset=utf-8`,
    'content-length': Buffer.byteLength(body),
    'content-security-policy': CONTENT_SECURITY_POLICY,
    'x-content-type-options': 'nosniff',
    'cross-origin-resource-policy': 'same-origin',
    'referrer-policy': 'no-referrer',
    'cache-control': 'no-store',
    ...headers,
  };
}

export function send(response: ServerResponse, reply: Reply): void {
  response.writeHead(reply.status, headersOf(reply)).end(reply.body);
}

/** An upgrade request comes with a bare socket, not a response. */
export function sendAndHangUp(wire: Duplex, reply: Reply): void {
  const lines = [
    `HTTP/1.1 ${reply.status} ${STATUS_CODES[reply.status]}`,
    'connection: close',
    ...Object.entries(headersOf(reply)).map(([name, value]) => `${name}: ${value}`),
  ];
  wire.on('error', () => wire.destroy());
  wire.end(`${lines.join('\r\n')}\r\n\r\n${reply.body.toString()}`, () => wire.destroy());
}
