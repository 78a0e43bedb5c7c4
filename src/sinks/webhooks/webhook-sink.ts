import { messageOf } from '../../market/input-error.js';
import type { Alert } from '../../monitor/alerts/alert.js';
import type { Output } from '../../monitor/output.js';
import { oneAtATime } from '../../pipeline/operators.js';
import { type Answer, basicAuthorization, endpointOf, post } from '../delivery/post.js';
import { chunksOf, type Sink, type SinkOptions } from '../delivery/sink.js';
import { deliveryKey, type Format, FORMATS } from './formats.js';
import { isRoutedTo } from './routing.js';
import type { WebhookSettings } from './settings.js';

/** These refuse the message itself. Any other failure would meet the next alert too, so we wait. */
const REFUSALS = [400, 413, 422];
const LONGEST_RETRY_AFTER_MS = 600_000;
const RESEND_RETRY_MS = 5_000;

/** Sends alerts to one address, in order. Its errors give the webhook's name, never the address. */
export class WebhookSink implements Sink {
  /** Alerts that the receiver refused for good. */
  refused = 0;

  private readonly format: Format;
  private readonly url: URL;
  private readonly headers: Record<string, string>;
  private readonly now: () => number;
  private readonly closing = new AbortController();
  private readonly firing = new Map<string, Alert>();
  /** What got through of a batch that then failed, so that its retry repeats nothing. */
  private readonly delivered = new Set<string>();
  /** A firing alert that was sent again after its resolution would come back to life. */
  private readonly inTurn = oneAtATime();
  private notBefore = 0;
  private resender?: NodeJS.Timeout;

  constructor(
    private readonly settings: WebhookSettings,
    private readonly options: SinkOptions,
  ) {
    const { url, username, password } = endpointOf(settings.url);
    this.format = FORMATS[settings.format];
    this.url = this.format.address(url);
    this.headers = {
      'content-type': 'application/json',
      'user-agent': 'deflation-monitor',
      ...basicAuthorization(username, password),
      ...Object.fromEntries(new Headers(settings.headers)),
    };
    this.now = options.now ?? Date.now;
    this.resendIn(this.format.resendMs);
  }

  wants(output: Output): boolean {
    if (output.type !== 'alert' || output.data.silenced) return false;
    // A person is not paged for what history left firing, but Alertmanager must know of it.
    if (output.data.fromHistory && this.format.resendMs === undefined) return false;
    return isRoutedTo(this.settings, output.data);
  }

  send(outputs: readonly Output[]): Promise<void> {
    const alerts = outputs.flatMap((output) =>
      output.type === 'alert' && this.wants(output) ? output.data : [],
    );
    return this.inTurn(async () => {
      const due = alerts.filter((alert) => !this.delivered.has(deliveryKey(alert)));
      for (const group of chunksOf(due, this.format.alertsPerRequest)) {
        await this.deliver(group);
        for (const alert of group) {
          this.delivered.add(deliveryKey(alert));
          this.track(alert);
        }
      }
      this.delivered.clear();
    });
  }

  /**
   * Takes an alert that an earlier run sent. Alertmanager hears of it again at once, since it may
   * be about to time out there. Give all of them before yielding, oldest first.
   */
  remember(alert: Alert): void {
    if (!this.wants({ type: 'alert', data: alert })) return;
    this.track(alert);
    this.resendIn(0);
  }

  close(): void {
    clearTimeout(this.resender);
    this.closing.abort();
  }

  private track(alert: Alert): void {
    if (this.format.resendMs === undefined) return;
    if (alert.state === 'firing') this.firing.set(alert.id, alert);
    else this.firing.delete(alert.id);
  }

  private resendIn(delayMs: number | undefined): void {
    if (this.format.resendMs === undefined || this.closing.signal.aborted) return;
    clearTimeout(this.resender);
    const resend = async (): Promise<void> => {
      const groups = chunksOf([...this.firing.values()], this.format.alertsPerRequest);
      for (const group of groups) await this.deliver(group);
    };
    this.resender = setTimeout(() => {
      this.inTurn(resend).then(
        () => this.resendIn(this.format.resendMs),
        (error: unknown) => {
          this.options.warn(messageOf(error));
          this.resendIn(RESEND_RETRY_MS);
        },
      );
    }, delayMs).unref();
  }

  private async deliver(alerts: Alert[]): Promise<void> {
    const label = `webhook ${this.settings.name}`;
    if (this.now() < this.notBefore) throw new Error(`${label} asked us to wait`);
    const headers = { ...this.headers, ...this.format.headers?.(alerts) };
    const body = JSON.stringify(this.format.body(alerts, this.now()));
    const answer = await post(this.url, headers, body, this.closing.signal).catch(
      (error: unknown) => Promise.reject(new Error(`${label}: ${messageOf(error)}`)),
    );
    if (answer.ok) return;

    const problem = `${label} answered HTTP ${answer.status}${this.errorCode(answer)}`;
    if (!REFUSALS.includes(answer.status)) {
      this.notBefore = this.now() + this.retryAfterMs(answer);
      throw new Error(problem);
    }
    this.refused += alerts.length;
    this.options.warn(`${problem}; not delivered: ${alerts.map(({ id }) => id).join(', ')}`);
  }

  /** Slack answers with a code such as `no_service`. Other bodies may echo the address. */
  private errorCode({ text }: Answer): string {
    const isCode = this.settings.format === 'slack' && /^[a-z]+(_[a-z]+){1,6}$/.test(text);
    return isCode ? ` (${text})` : '';
  }

  private retryAfterMs({ headers }: Answer): number {
    const given = headers.get('retry-after') ?? '';
    const waitMs = /^\d+$/.test(given) ? 1000 * Number(given) : Date.parse(given) - this.now();
    return Math.min(waitMs || 0, LONGEST_RETRY_AFTER_MS);
  }
}
