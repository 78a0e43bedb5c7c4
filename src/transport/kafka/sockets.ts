import { readFileSync } from 'node:fs';
import net from 'node:net';
import tls from 'node:tls';
import { InputError, messageOf } from '../../market/input-error.js';
import type { KafkaSettings } from './settings.js';

const KEEP_ALIVE_MS = 60_000;

interface SocketRequest {
  readonly host: string;
  readonly port: number;
  readonly onConnect: () => void;
}

/** ApiVersions, version 0, which a broker answers even before a login. */
const PROBE = Buffer.from([0, 0, 0, 10, 0, 18, 0, 0, 0, 0, 0, 0, 255, 255]);
/** In time-outs. A lost probe must not keep a broker shut out for ever. */
const PROBE_LIFE = 3;

/**
 * One client's sockets. A frozen broker still accepts connections, and kafkajs would wait on it
 * again and again. So once a broker times out, its sockets are closed and new ones are refused
 * until it answers a probe. To kafkajs it then looks dead, and the new leaders are found.
 */
export class Sockets {
  private readonly sockets = new Map<net.Socket, string>();
  private readonly silent = new Set<string>();

  constructor(
    private readonly ssl: tls.ConnectionOptions | undefined,
    private readonly timeoutMs: number,
  ) {}

  open({ host, port, onConnect }: SocketRequest): net.Socket {
    const broker = `${host}:${port}`;
    if (this.silent.has(broker)) throw new Error(`${broker} does not answer`);
    const timer = setTimeout(() => this.timedOut(broker), this.timeoutMs).unref();
    const socket = this.connect(broker, () => {
      clearTimeout(timer);
      onConnect();
    });
    this.sockets.set(socket, broker);
    return socket.once('close', () => {
      clearTimeout(timer);
      this.sockets.delete(socket);
    });
  }

  timedOut(broker: string): void {
    if (this.silent.has(broker)) return;
    this.silent.add(broker);
    for (const [socket, peer] of this.sockets) {
      if (peer === broker) socket.destroy(new Error(`${broker} does not answer`));
    }
    const probe = this.connect(broker, () => probe.write(PROBE)).unref();
    const end = (): void => void probe.destroy();
    probe
      .on('data', end)
      .on('error', end)
      .setTimeout(PROBE_LIFE * this.timeoutMs, end);
    probe.once('close', () => this.silent.delete(broker));
  }

  private connect(broker: string, onConnect: () => void): net.Socket {
    const colon = broker.lastIndexOf(':');
    const [host, port] = [broker.slice(0, colon), Number(broker.slice(colon + 1))];
    const servername = net.isIP(host) ? undefined : host;
    const socket = this.ssl
      ? tls.connect({ host, port, servername, ...this.ssl }, onConnect)
      : net.connect({ host, port }, onConnect);
    // kafkajs adds a listener each time it gives up on a socket that a frozen broker has not accepted.
    socket.setMaxListeners(0);
    // Nagle's algorithm would hold small requests back.
    return socket.setKeepAlive(true, KEEP_ALIVE_MS).setNoDelay(true);
  }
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
