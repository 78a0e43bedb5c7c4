import { type ServerResponse, STATUS_CODES } from 'node:http';
import type { Duplex } from 'node:stream';
import { InputError } from '../market/input-error.js';

export interface Reply {
  readonly status: number;
  readonly type: string;
  readonly body: string | Buffer;
  readonly headers?: Readonly<Record<string, string>>;
}

/** A request that we will not serve, with its HTTP status. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly headers?: Readonly<Record<string, string>>,
  ) {
    super(message);
  }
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
  const { status, message, headers = HEADERS_BY_STATUS[status] } = refusalFor(error);
  return { status, type: 'text/plain', body: `${message}\n`, headers };
}

function refusalFor(error: unknown): Refusal {
  if (error instanceof Refusal) return error;
  if (error instanceof InputError) return new Refusal(400, error.message);
  return new Refusal(500, 'The monitor could not answer.');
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
