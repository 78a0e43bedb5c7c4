import { z } from 'zod';
import { messageOf } from '../../market/input-error.js';
import type { Mechanism } from 'kafkajs';
import type { OAuthSettings } from './settings.js';

const LENGTH_BYTES = 4;
const TIMEOUT_MS = 10_000;
/** Of a token's life. A broker asks for a new one shortly before the old one ends. */
const SHARE_USED = 0.5;

const grantSchema = z.object({
  access_token: z.string().min(1),
  expires_in: z.coerce.number().default(0),
});
const refusalSchema = z.object({ error: z.string().regex(/^\w{1,40}$/) });

/** The names are those by which kafkajs and `isOutage` tell an outage from a refusal. */
function failure(message: string, retriable: boolean): Error {
  const name = retriable ? 'KafkaJSConnectionError' : 'KafkaJSSASLAuthenticationError';
  return Object.assign(new Error(message), { name, retriable });
}

/** SASL OAUTHBEARER (RFC 7628). kafkajs's own takes a broker's refusal of the token for success. */
export function oauthBearer(settings: OAuthSettings): Mechanism {
  const currentToken = sharedToken(settings);
  const extensions = Object.entries(settings.extensions ?? {}).map((pair) => pair.join('='));
  return {
    mechanism: 'oauthbearer',
    authenticationProvider: ({ saslAuthenticate }) => ({
      async authenticate() {
        const fields = ['n,,', `auth=Bearer ${await currentToken()}`, ...extensions, '', ''];
        const refusal = await saslAuthenticate({
          request: { encode: () => withLength(Buffer.from(fields.join('\x01'))) },
          response: { decode: (bytes) => bytes.subarray(LENGTH_BYTES), parse: String },
        });
        if (refusal) throw failure(`SASL OAUTHBEARER authentication failed: ${refusal}`, false);
      },
    }),
  };
}

function withLength(bytes: Buffer): Buffer {
  const length = Buffer.alloc(LENGTH_BYTES);
  length.writeInt32BE(bytes.length);
  return Buffer.concat([length, bytes]);
}

/** Connections share one token until it is half spent. */
function sharedToken(settings: OAuthSettings): () => Promise<string> {
  let token: Promise<string> | undefined;
  let renewAt = 0;
  return () => {
    if (token && Date.now() < renewAt) return token;
    const asked = Date.now();
    renewAt = Infinity;
    token = requestToken(settings).then(({ access_token: value, expires_in: seconds }) => {
      renewAt = asked + SHARE_USED * 1000 * seconds;
      return value;
    });
    token.catch(() => (renewAt = 0));
    return token;
  };
}

/** The client credentials grant of RFC 6749, section 4.4. */
async function requestToken(settings: OAuthSettings): Promise<z.infer<typeof grantSchema>> {
  const { tokenUrl, clientId, clientSecret, scope } = settings;
  const noToken = (reason: string, retriable: boolean): Error =>
    failure(`no OAuth token from ${new URL(tokenUrl).origin}: ${reason}`, retriable);
  const login = `${encodeURIComponent(clientId)}:${encodeURIComponent(clientSecret)}`;
  const response = await fetch(tokenUrl, {
    method: 'POST',
    headers: { authorization: `Basic ${btoa(login)}`, accept: 'application/json' },
    body: new URLSearchParams({ grant_type: 'client_credentials', ...(scope && { scope }) }),
    redirect: 'manual',
    signal: AbortSignal.timeout(TIMEOUT_MS),
  }).catch((error: Error) => {
    throw noToken(messageOf(error.cause ?? error), true);
  });
  const body: unknown = await response.json().catch(() => undefined);
  const grant = grantSchema.safeParse(body);
  if (response.ok && grant.success) return grant.data;
  if (response.ok) throw noToken('its answer has no access_token', true);
  const { status } = response;
  const code = refusalSchema.safeParse(body).data?.error;
  throw noToken(`HTTP ${status}${code ? `, ${code}` : ''}`, status >= 500 || status === 429);
}
