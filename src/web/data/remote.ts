const TIMEOUT_MS = 30_000;
const FIRST_RETRY_MS = 1_000;
const LONGEST_RETRY_MS = 30_000;

/** The server's own reason for refusing a request. */
export class HttpError extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

type Parameters = Readonly<Record<string, string | number | boolean | undefined>>;

/** Relative, so that the page works under any path of a proxy. */
export function apiUrl(route: string, parameters: Parameters = {}): string {
  const query = new URLSearchParams();
  for (const [name, value] of Object.entries(parameters)) {
    if (value !== undefined) query.set(name, String(value));
  }
  return query.size > 0 ? `api/${route}?${query.toString()}` : `api/${route}`;
}

/** A GET, or with a body a POST. It rejects with a sentence that is fit to show. */
export async function request<Answer>(
  url: string,
  body?: object,
  timeoutMs = TIMEOUT_MS,
): Promise<Answer> {
  const post = body && {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify(body),
  };
  const response = await fetch(url, { ...post, signal: AbortSignal.timeout(timeoutMs) }).catch(
    () => {
      throw new Error('The monitor cannot be reached.');
    },
  );
  if (!response.ok) {
    // A proxy's error is a whole HTML page.
    const isOurs = response.headers.get('content-type')?.startsWith('text/plain');
    const reason = isOurs ? (await response.text()).trim() : '';
    throw new HttpError(response.status, reason || `The answer was status ${response.status}.`);
  }
  return response.json().catch(() => {
    throw new Error('The answer could not be read.');
  }) as Promise<Answer>;
}

export interface Failure {
  readonly message: string;
  /** Infinite if the server refused the question, since asking again would not help. */
  readonly retryAt: number;
}

/**
 * The answer to the question last asked. Every draw asks again, and this decides whether that
 * takes a request: one at a time, and after a failure with a wait that doubles.
 */
export class Remote<Question, Answer> {
  answer?: Answer;
  failure?: Failure;
  private key?: string;
  private version?: string;
  private pending?: object;
  private askedAt = -Infinity;
  private failures = 0;

  /** `refreshMs` is the least time between two requests for the same question. */
  constructor(
    private readonly load: (question: Question) => Promise<Answer>,
    private readonly changed: () => void,
    private readonly refreshMs = 0,
  ) {}

  /** A new `version` says that the answer may have changed. The old one is kept meanwhile. */
  ask(question: Question, version = ''): this {
    const key = JSON.stringify(question);
    const now = Date.now();
    if (key !== this.key) {
      this.key = key;
      this.answer = this.pending = this.version = undefined;
      this.askedAt = -Infinity;
      if (this.failure?.retryAt === Infinity) this.failure = undefined;
    }
    const mayAsk = !this.pending && now >= this.askedAt + this.refreshMs;
    const isWanted =
      this.failure && this.failure.retryAt < Infinity
        ? now >= this.failure.retryAt
        : version !== this.version;
    if (mayAsk && isWanted) void this.fetch(question, version);
    return this;
  }

  /** The next `ask` fetches at once. */
  invalidate(): void {
    this.pending = this.version = this.failure = undefined;
    this.askedAt = -Infinity;
    this.failures = 0;
  }

  private async fetch(question: Question, version: string): Promise<void> {
    const ticket = (this.pending = {});
    this.askedAt = Date.now();
    this.version = version;
    try {
      const answer = await this.load(question);
      if (this.pending !== ticket) return;
      this.answer = answer;
      this.failure = undefined;
      this.failures = 0;
    } catch (error) {
      if (this.pending !== ticket) return;
      const isRefusal = error instanceof HttpError && [400, 404].includes(error.status);
      if (isRefusal) this.answer = undefined;
      const waitMs = isRefusal
        ? Infinity
        : Math.min(LONGEST_RETRY_MS, FIRST_RETRY_MS * 2 ** this.failures++);
      this.failure = { message: (error as Error).message, retryAt: Date.now() + waitMs };
    }
    this.pending = undefined;
    this.changed();
  }
}
