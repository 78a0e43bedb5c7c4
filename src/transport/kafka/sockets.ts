import { readFileSync } from 'node:fs';
import net from 'node:net';
import tls from 'node:tls';
import { InputError, messageOf } from '../../market/input-error.js';
import type { KafkaSettings } from './settings.js';

const KEEP_ALIVE_MS = 60_000;

interface SocketRequest {
  readonly host: string;
  readonly port: number;
  readonly ssl?: tls.ConnectionOptions;
  readonly onConnect: () => void;
}

/** As kafkajs's own sockets, but without Nagle's algorithm, which holds small requests back. */
export function openSocket({ host, port, ssl, onConnect }: SocketRequest): net.Socket {
  const servername = net.isIP(host) ? undefined : host;
  const socket = ssl
    ? tls.connect({ host, port, servername, ...ssl }, onConnect)
    : net.connect({ host, port }, onConnect);
  return socket.setKeepAlive(true, KEEP_ALIVE_MS).setNoDelay(true);
}

/** Reads and tries the files now, so that a bad one stops the start and is named. */
export function tlsOptions(settings: KafkaSettings['tls']): tls.ConnectionOptions | undefined {
  if (typeof settings === 'boolean') return settings ? {} : undefined;
  const options = {
    ca: readPem('caFile', settings.caFile),
    cert: readPem('certFile', settings.certFile),
    key: readPem('keyFile', settings.keyFile),
    passphrase: settings.keyPassword,
  };
  try {
    tls.createSecureContext(options);
  } catch (error) {
    throw new InputError(
      `kafka.tls: certFile, keyFile and keyPassword do not fit together: ${messageOf(error)}`,
    );
  }
  return options;
}

function readPem(key: string, path: string | undefined): string | undefined {
  if (path === undefined) return undefined;
  let text: string;
  try {
    text = readFileSync(path, 'utf8');
  } catch (error) {
    throw new InputError(`kafka.tls.${key}: ${messageOf(error)}`);
  }
  if (text.includes('-----BEGIN ')) return text;
  throw new InputError(
    `kafka.tls.${key}: ${path} is not PEM; convert a JKS or PKCS#12 store first`,
  );
}
