import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import { type AddressInfo, isIPv6 } from 'node:net';
import type { AnnuityMessage } from '../analysis/annuity/figures.js';
import { InputError, messageOf } from '../market/input-error.js';
import type { AlertLogEntry } from '../monitor/alerts/board.js';
import type { Output } from '../monitor/output.js';
import { Access } from './access.js';
import { Refusal, replyToError, send, sendAndHangUp } from './replies.js';
import { AlertLog } from './alert-log.js';
import { BoardFeed } from './board-feed.js';
import { answerCommand, type Controls } from './commands.js';
import { History } from './history.js';
import { Past } from './past.js';
import { queryOf } from './queries.js';
import { type Probes, route } from './routes.js';
import type { HttpSettings } from './settings.js';
import { type MarketSetup, StatusBoard } from './status.js';
import { Stream, streamQuerySchema } from './stream.js';

export interface LiveServer {
  /** With no trailing slash, and never with the token. */
  readonly url: string;
  readonly clientCount: number;
  /** Sends a reading or an alert to every client at once, and keeps it for those who join late. */
  publish(output: Output): void;
  /** Keeps it for history and late joiners, but does not stream it. */
  remember(output: Output): void;
  /** Only adds them to the alert log. */
  recall(entries: readonly AlertLogEntry[]): void;
  /** For /api/status and for pricing past closes. Call it again when a market's set-up changes. */
  describe(setup: MarketSetup): void;
  /** For /api/latest. The stream carries only readings and alerts. */
  rememberAnnuity(message: AnnuityMessage): void;
  close(): Promise<void>;
}

/** Connections beyond the stream's own, so that probes and page loads pass when that is full. */
const SPARE_CONNECTIONS = 1_000;
const REQUEST_TIMEOUT_MS = 10_000;

const notYet = (): Promise<never> => Promise.reject(new Refusal(503, 'The monitor is starting.'));
const NO_CONTROLS: Controls = {
  boards: () => [],
  act: notYet,
  reload: notYet,
  audit: () => undefined,
};

/** Serves the page, the stream and the probes. */
export async function startServer(
  settings: HttpSettings,
  probes: Probes,
  controls = NO_CONTROLS,
): Promise<LiveServer> {
  const access = new Access(settings);
  const history = new History(probes.elsewhere);
  const past = new Past(history, () => probes.ready().ok);
  const status = new StatusBoard();
  const alertLog = new AlertLog();
  const sources = { access, history, past, status, probes, alertLog, controls };
  const server = createServer({ requestTimeout: REQUEST_TIMEOUT_MS }, (request, response) => {
    void (answerCommand(request, access, controls) ?? route(request, sources))
      .catch(replyToError)
      .then((reply) => send(response, reply));
  });
  server.maxConnections = settings.maxClients + SPARE_CONNECTIONS;
  const url = await listen(server, settings);

  const boards = new BoardFeed(() => controls.boards());
  const stream = new Stream(history, boards, settings.maxClients);
  server.on('upgrade', (request, wire, head) => {
    try {
      const url = access.admit(request);
      access.authorise(request, url);
      if (url.pathname !== '/stream') throw new Refusal(404, 'The WebSocket is at /stream.');
      const query = queryOf(streamQuerySchema, url);
      stream.accept(request, wire, head, query);
    } catch (error) {
      sendAndHangUp(wire, replyToError(error));
    }
  });

  function keep(output: Output, live: boolean): void {
    if (output.type === 'action' || output.type === 'alert') alertLog.add(output);
    if (output.type === 'action') return;
    status.add(output, live);
    if (output.type === 'reading') history.addReading(output.data);
    else if (output.type === 'alert') history.addAlert(output.data, { live });
  }

  return {
    url,
    get clientCount() {
      return stream.clientCount;
    },
    publish(output) {
      if (output.type === 'action') boards.broadcast(output);
      else if (output.type !== 'rejected') stream.broadcast(output);
      keep(output, true);
    },
    remember: (output) => keep(output, false),
    recall: (entries) => entries.forEach((entry) => alertLog.add(entry)),
    describe(setup) {
      status.describe(setup);
      past.describe(setup);
    },
    rememberAnnuity: (message) => history.addAnnuity(message),
    async close() {
      const stopped = new Promise((done) => server.close(done));
      past.close();
      await stream.close();
      server.closeAllConnections();
      await stopped;
    },
  };
}

async function listen(server: Server, { host, port }: HttpSettings): Promise<string> {
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw new InputError(
      code === 'EADDRINUSE'
        ? `port ${port} on ${host} is already in use; choose another with --port or http.port`
        : `cannot listen on ${host} port ${port} (http.host, http.port): ${messageOf(error)}`,
    );
  }
  const reachable = host === '0.0.0.0' || host === '::' ? '127.0.0.1' : host;
  const bound = (server.address() as AddressInfo).port;
  return `http://${isIPv6(reachable) ? `[${reachable}]` : reachable}:${bound}`;
}
