import type { IncomingMessage } from 'node:http';
import { z } from 'zod';
import { InputError, quoted, validated } from '../market/input-error.js';
import {
  acknowledgeRequestSchema,
  type Action,
  actionSchema,
  silenceRequestSchema,
  unsilenceRequestSchema,
} from '../monitor/alerts/actions.js';
import type { AlertBoard } from '../monitor/alerts/board.js';
import { durationMs } from '../monitor/alerts/duration.js';
import type { Access } from './access.js';
import { json, Refusal, type Reply, replyToError } from './replies.js';

export const BODY_BYTES = 8 * 1024;

export const actionsAnswerSchema = z.object({
  schema: z.literal(1),
  actions: z.array(actionSchema).describe('As written to the log, one for each market'),
});

export const reloadAnswerSchema = z.object({
  schema: z.literal(1),
  changed: z.array(z.string()).describe('Such as "us: bonds". Empty if nothing differed.'),
});

/** One request to change something, whether or not it was allowed. It never holds the token. */
export interface AuditRecord {
  readonly route: string;
  readonly from: string | undefined;
  readonly status: number;
  /** The answer, or why there was none. */
  readonly outcome: string;
}

/** What the service lets an operator see and change. */
export interface Controls {
  /** Of every market, including those that another process holds. */
  boards(): AlertBoard[];
  /** Shows `choose` the boards as they now stand, and gives its actions once they are on the log. */
  act(choose: (boards: AlertBoard[]) => Action[]): Promise<Action[]>;
  /** Says what changed, or rejects with an InputError that gives the cause. */
  reload(): Promise<string[]>;
  audit(record: AuditRecord): void;
}

type Handler = (body: unknown, controls: Controls) => Promise<Reply>;
type Resolver = (body: unknown, boards: AlertBoard[], now: Date) => Action[];

const acting =
  (resolve: Resolver): Handler =>
  async (body, controls) => {
    const actions = await controls.act((boards) => resolve(body, boards, new Date()));
    return json({ schema: 1, actions }, 202);
  };

const acknowledge: Resolver = (body, boards, now) => {
  const { id, since, ...signed } = validated(acknowledgeRequestSchema, body, 'the body');
  const alert = boards
    .flatMap(({ firing }) => firing.map((row) => row.alert))
    .find((one) => one.id === id && Date.parse(one.since) === Date.parse(since ?? one.since));
  if (!alert) {
    const which = since ? `${quoted(id)} of ${since}` : quoted(id);
    throw new Refusal(404, `No alert ${which} is firing. GET /api/alerts lists those that are.`);
  }
  const { market, rule } = alert;
  const time = now.toISOString();
  return [
    { schema: 1, action: 'acknowledge', market, rule, id, since: alert.since, time, ...signed },
  ];
};

const silence: Resolver = (body, boards, now) => {
  const { for: length, ...request } = validated(silenceRequestSchema, body, 'the body');
  const until = new Date(now.getTime() + durationMs(length)).toISOString();
  const has = ({ rules }: AlertBoard): boolean => rules.some(({ name }) => name === request.rule);
  return marketsOf(request, boards.filter(has), 'rule').map((market) => ({
    schema: 1,
    action: 'silence',
    ...request,
    market,
    time: now.toISOString(),
    until,
  }));
};

const unsilence: Resolver = (body, boards, now) => {
  const request = validated(unsilenceRequestSchema, body, 'the body');
  const has = ({ silences }: AlertBoard): boolean =>
    silences.some(({ rule }) => rule === request.rule);
  return marketsOf(request, boards.filter(has), 'silence of').map((market) => ({
    schema: 1,
    action: 'unsilence',
    ...request,
    market,
    time: now.toISOString(),
  }));
};

function marketsOf(
  { rule, market }: { rule: string; market?: string },
  boards: AlertBoard[],
  what: string,
): string[] {
  const markets = boards.map((board) => board.market).filter((one) => one === (market ?? one));
  if (markets.length > 0) return markets;
  const where = market ? ` in market ${market}` : '';
  throw new Refusal(404, `There is no ${what} ${rule}${where}. GET /api/alerts lists them.`);
}

const reload: Handler = async (body, controls) => {
  validated(z.strictObject({}), body, 'the body');
  return json({ schema: 1, changed: await controls.reload() });
};

/** Every route that changes anything. */
export const COMMAND_ROUTES: ReadonlyMap<string, Handler> = new Map([
  ['/api/reload', reload],
  ['/api/alerts/acknowledge', acting(acknowledge)],
  ['/api/alerts/silence', acting(silence)],
  ['/api/alerts/unsilence', acting(unsilence)],
]);

/** Answers a request for one of those routes, and has it logged. Undefined for any other. */
export function answerCommand(
  request: IncomingMessage,
  access: Access,
  controls: Controls,
): Promise<Reply> | undefined {
  const [route] = (request.url ?? '').split('?', 1);
  const handle = COMMAND_ROUTES.get(route);
  if (!handle) return undefined;
  const from = request.socket.remoteAddress;

  async function answer(handle: Handler): Promise<Reply> {
    const url = access.admit(request);
    if (request.method !== 'POST')
      throw new Refusal(405, `${route} takes a POST.`, { allow: 'POST' });
    access.refuseOtherSites(request);
    access.authorise(request, url);
    const unknown = [...url.searchParams.keys()].find((name) => name !== 'token');
    if (unknown !== undefined) throw new InputError(`${route} has no parameter ${quoted(unknown)}`);
    return handle(await readBody(request), controls);
  }
  return answer(handle)
    .catch(replyToError)
    .then((reply) => {
      controls.audit({ route, from, status: reply.status, outcome: reply.body.toString().trim() });
      // What is left of a refused body is not worth reading.
      return request.complete
        ? reply
        : { ...reply, headers: { ...reply.headers, connection: 'close' } };
    });
}

/** A form cannot send JSON's content type, and another site's script cannot without our consent. */
async function readBody(request: IncomingMessage): Promise<unknown> {
  const type = request.headers['content-type']?.split(';', 1)[0].trim().toLowerCase();
  const wrongType = new Refusal(415, 'Send JSON, with "Content-Type: application/json".');
  if (type !== undefined && type !== 'application/json') throw wrongType;

  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > BODY_BYTES) throw new Refusal(413, `The body may have ${BODY_BYTES} bytes at most.`);
    chunks.push(chunk);
  }
  if (size === 0) return {};
  if (type === undefined) throw wrongType;
  try {
    return JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(Buffer.concat(chunks)));
  } catch {
    throw new InputError('the body is not JSON in UTF-8');
  }
}
