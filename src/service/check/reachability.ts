import { once } from 'node:events';
import net from 'node:net';
import tls from 'node:tls';

const TIMEOUT_MS = 10_000;

/** Connects to the host of an http(s) address, with TLS if it has that, and sends nothing. */
export async function tryConnecting(address: string): Promise<void> {
  const url = new URL(address);
  const secure = url.protocol === 'https:';
  const host = url.hostname.replace(/^\[|\]$/g, '');
  const port = Number(url.port || (secure ? 443 : 80));
  const servername = net.isIP(host) ? undefined : host;
  const socket = secure ? tls.connect({ host, port, servername }) : net.connect({ host, port });
  socket.setTimeout(TIMEOUT_MS, () => socket.destroy(new Error('no answer in 10 s')));
  try {
    await once(socket, secure ? 'secureConnect' : 'connect');
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw new Error(`cannot connect: ${code ?? message}`, { cause: error });
  } finally {
    socket.destroy();
  }
}

/** False if the port is taken. Any other obstacle to listening there is thrown. */
export async function canListen(host: string, port: number): Promise<boolean> {
  const server = net.createServer().listen(port, host);
  try {
    await once(server, 'listening');
    server.close();
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EADDRINUSE') return false;
    throw error;
  }
}
