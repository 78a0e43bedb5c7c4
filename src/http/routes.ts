import { readFile } from 'node:fs/promises';
import type { IncomingMessage } from 'node:http';
import { packagePath } from '../sources/package-files.js';
import type { Access } from './access.js';
import { json, Refusal, type Reply } from './replies.js';
import { type AlertLog, alertLogQuerySchema } from './alert-log.js';
import type { Controls } from './commands.js';
import type { History } from './history.js';
import type { Past } from './past.js';
import { NO_PARAMETERS, QUERIES, queryOf } from './queries.js';
import type { StatusBoard } from './status.js';

export interface Verdict {
  readonly ok: boolean;
  readonly detail: string;
}

/** What the service says of itself. */
export interface Probes {
  healthy(): Verdict;
  ready(): Verdict;
  /** The markets for which this process is only standing by. */
  readonly elsewhere?: () => readonly string[];
  metrics(): Promise<string>;
}

const PAGE_FILES = new Map([
  ['/', { name: 'index.html', type: 'text/html' }],
  ['/main.js', { name: 'main.js', type: 'text/javascript' }],
  ['/style.css', { name: 'style.css', type: 'text/css' }],
]);

/** What the routes answer from. */
interface Sources {
  readonly access: Access;
  readonly history: History;
  readonly past: Past;
  readonly status: StatusBoard;
  readonly probes: Probes;
  readonly alertLog: AlertLog;
  readonly controls: Controls;
}

/** Answers every plain HTTP request, or throws a Refusal or an InputError. */
export async function route(
  request: IncomingMessage,
  { access, history, past, status, probes, alertLog, controls }: Sources,
): Promise<Reply> {
  const url = access.admit(request);
  const { pathname, searchParams } = url;
  if (request.method !== 'GET' && request.method !== 'HEAD') {
    throw new Refusal(405, 'This route takes only GET and HEAD.');
  }
  if (pathname === '/healthz' || pathname === '/readyz') {
    // An orchestrator's probe holds no token: it learns the verdict, but not the reason.
    const { ok, detail } = pathname === '/healthz' ? probes.healthy() : probes.ready();
    return json(access.isAuthorised(request, url) ? { ok, detail } : { ok }, ok ? 200 : 503);
  }
  access.authorise(request, url);

  if (pathname === '/' && searchParams.has('token')) {
    const headers = { location: './', 'set-cookie': access.setCookie };
    return { status: 303, type: 'text/plain', body: '', headers };
  }
  const file = PAGE_FILES.get(pathname);
  if (file) {
    const body = await readFile(packagePath(`dist/web/${file.name}`));
    return { status: 200, type: file.type, body };
  }
  const query = QUERIES.get(pathname);
  if (query) return query(url, { history, past });
  switch (pathname) {
    case '/api/status':
      queryOf(NO_PARAMETERS, url);
      return json(status.answer(probes.ready(), Date.now(), probes.elsewhere?.()));
    case '/api/alerts':
      queryOf(NO_PARAMETERS, url);
      return json({ schema: 1, markets: controls.boards() });
    case '/api/alerts/log':
      return json(alertLog.page(queryOf(alertLogQuerySchema, url)));
    case '/metrics':
      return { status: 200, type: 'text/plain; version=0.0.4', body: await probes.metrics() };
    case '/stream':
      throw new Refusal(426, '/stream is a WebSocket. For one answer, use /api/latest.');
    default:
      throw new Refusal(
        404,
        `The routes are /, /stream, ${[...QUERIES.keys()].join(', ')}, /api/status, /api/alerts, /api/alerts/log, /healthz, /readyz and /metrics.`,
      );
  }
}
