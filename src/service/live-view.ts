import type { AnnuityMessage } from '../analysis/annuity/figures.js';
import type { LiveServer } from '../http/server.js';
import { type Alert, withdrawn } from '../monitor/alerts/alert.js';
import type { AlertLogEntry } from '../monitor/alerts/board.js';
import type { Engine } from '../monitor/engine.js';
import type { Output } from '../monitor/output.js';
import type { Reading } from '../monitor/reading.js';
import type { Rejection } from '../monitor/rejection.js';
import { changesBetween, type Setup } from '../monitor/setup.js';
import type { Logger } from './logger.js';
import type { MarketPlan } from './market-plan.js';
import type { Metrics } from './metrics.js';

/** A broken feed can be refused thousands of times a second. The metrics count every one. */
const REJECTION_LOG_MS = 10_000;

/** Where outputs go without waiting for anything: the page, the terminal, logs and metrics. */
export class LiveView {
  private readonly published = new Map<string, Reading>();
  private readonly shownFiring = new Map<string, Alert>();
  private readonly warmUps = new Map<string, { setup: Setup; epochs: string[] }>();
  private readonly rejectionLoggedAt = new Map<string, number>();

  constructor(
    private readonly page: Pick<
      LiveServer,
      'publish' | 'remember' | 'describe' | 'rememberAnnuity' | 'recall'
    >,
    private readonly print: (reading: Reading) => void,
    private readonly metrics: Metrics,
    private readonly logger: Logger,
  ) {}

  publish(output: Output): void {
    if (output.type === 'reading') {
      const reading = output.data;
      const last = this.published.get(reading.monitor);
      // After a rebalance the log is read again from the checkpoint.
      if (last && last.sequence >= reading.sequence && last.epoch === reading.epoch) {
        return this.page.remember(output);
      }
      this.page.publish(output);
      this.published.set(reading.monitor, reading);
      this.print(reading);
      this.metrics.countReading(reading);
    } else if (output.type === 'alert') {
      const { id, state, severity, message } = output.data;
      this.page.publish(output);
      this.track(output.data);
      this.metrics.alerts.inc({ rule: output.data.rule, state });
      this.logger[state === 'firing' ? 'warn' : 'info'](
        { alert: id, state, severity },
        `alert ${state}: ${message}`,
      );
    } else {
      this.page.publish(output);
      if (output.type === 'rejected') this.reject(output.data);
    }
  }

  publishAnnuity(message: AnnuityMessage): void {
    const { name, step, mean, valueAtRisk, tailExpectation, floorCost, simulated } = message;
    this.page.rememberAnnuity(message);
    this.logger.info(
      { annuity: name, step, mean, valueAtRisk, tailExpectation, floorCost, simulated },
      `annuity book ${name} on ${step}: value at risk ${Math.round(valueAtRisk)}`,
    );
  }

  /** Adds a past output to the page's history, without streaming, printing or counting it. */
  remember(output: Output): void {
    this.page.remember(output);
    if (output.type === 'alert') this.track(output.data);
  }

  /** Adds to the alert log what was published before this process held the market. */
  recall(entries: readonly AlertLogEntry[]): void {
    this.page.recall(entries);
  }

  /** Call it at the end of warm-up, and whenever an engine is given other bonds, CPI or positions. */
  describe(plan: MarketPlan, { market, data, setup, latest }: Engine): void {
    const warm = this.warmUps.get(market) ?? {
      setup,
      epochs: [...latest.values()].map(({ epoch }) => epoch),
    };
    this.warmUps.set(market, warm);
    const changes = changesBetween(warm.setup, setup);
    const isOutdated = changes.includes('bonds') || changes.includes('positions');
    this.page.describe({ ...plan, data, outdated: isOutdated ? warm.epochs : [] });
  }

  /** Brings the page into line with an engine that has been restored or rebuilt. */
  show(plan: MarketPlan, engine: Engine): void {
    this.describe(plan, engine);
    for (const data of engine.latest.values()) {
      this.remember({ type: 'reading', data });
      if (this.published.has(data.monitor)) continue;
      this.published.set(data.monitor, data);
      this.print(data);
    }
    this.recall(engine.alerts.actions.map((data) => ({ type: 'action', data })));
    const firing = engine.alerts.firing();
    for (const data of [...engine.alerts.save().alerts, ...firing])
      this.remember({ type: 'alert', data });
    for (const shown of [...this.shownFiring.values()]) {
      if (shown.market !== engine.market || firing.some(({ id }) => id === shown.id)) continue;
      const why = `${shown.rule} is not firing in the state that was restored.`;
      this.remember({ type: 'alert', data: withdrawn(shown, shown, why) });
    }
  }

  private track(alert: Alert): void {
    if (alert.state === 'firing') this.shownFiring.set(alert.id, alert);
    else this.shownFiring.delete(alert.id);
  }

  private reject({ code, place, reason, market }: Rejection): void {
    this.metrics.countRejection(code);
    const now = Date.now();
    if (now - (this.rejectionLoggedAt.get(code) ?? 0) < REJECTION_LOG_MS) return;
    this.rejectionLoggedAt.set(code, now);
    this.logger.warn({ code, place, market }, `rejected ${place}: ${reason}`);
  }
}
