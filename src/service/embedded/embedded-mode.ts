import { SinkQueue } from '../../sinks/delivery/sink-queue.js';
import { InfluxSink } from '../../sinks/influx/influx-sink.js';
import { simulatedMarket } from '../../sources/simulator/simulated-market.js';
import { WebhookSink } from '../../sinks/webhooks/webhook-sink.js';
import type { Close, Snapshot } from '../../market/events.js';
import type { Output } from '../../monitor/output.js';
import type { Context, Mode, ModeStatus } from '../context.js';
import { Desk } from '../desk.js';
import { inSlices } from '../run-history.js';
import { storeHistory } from '../store-history.js';
import type { WarmStart } from '../warm-up.js';
import { FileCheckpoints } from './file-checkpoints.js';

/** The service with no Kafka: ticks come from the simulator or from files. */
export class EmbeddedMode implements Mode {
  private readonly byMarket = new Map<string, Desk>();
  private readonly queues = new Map<string, SinkQueue>();
  private readonly webhooks: WebhookSink[] = [];
  private checkpoints?: FileCheckpoints;
  private started = false;

  constructor(private readonly context: Context) {
    const { config, log } = context;
    const options = (sink: string): { warn: (message: string) => void } => ({
      warn: (message) => log.warn({ sink }, `${sink}: ${message}`),
    });
    if (config.influx) {
      const influx = options('influx');
      this.queues.set('influx', new SinkQueue(new InfluxSink(config.influx, influx), influx));
    }
    for (const settings of config.webhooks) {
      const name = `webhook.${settings.name}`;
      const sink = new WebhookSink(settings, options(name));
      this.webhooks.push(sink);
      this.queues.set(name, new SinkQueue(sink, options(name)));
    }
  }

  async start(starts: readonly WarmStart[]): Promise<void> {
    const { config, outlets, fail } = this.context;
    const simulated = starts.some(({ plan }) => plan.simulated);
    if (config.checkpoints.file && !simulated) {
      const isSettled = (): boolean => [...this.queues.values()].every(({ depth }) => depth === 0);
      this.checkpoints = await FileCheckpoints.open(config.checkpoints.file, this.context);
      this.checkpoints.saveOften(() => (this.started ? this.desks() : []), isSettled);
    }
    for (const warm of starts) {
      const { plan } = warm;
      const desk = new Desk(plan);
      desk.restore(warm.state);
      // The simulator starts afresh, so its count cannot go on from the last run's.
      desk.beginEpoch(simulated ? `simulator ${Date.now()}` : warm.origin);
      const restored = this.checkpoints?.restore(desk) ?? false;
      desk.goLive();
      outlets.show(desk);
      this.byMarket.set(desk.name, desk);
      const { told, liveSince } = desk.save();
      for (const sink of this.webhooks) told.forEach((alert) => sink.remember(alert));
      if (restored) await this.catchUp(desk);
      if (config.influx && plan.history) {
        storeHistory(plan, config.influx, liveSince, this.context).catch(fail);
      }
    }
    this.started = true;
    if (simulated) this.simulate().catch(fail);
  }

  status(): ModeStatus {
    const sinks = [...this.queues].map(
      ([name, { depth, dropped, failing }]) => [name, { depth, dropped, failing }] as const,
    );
    const trouble = this.started ? undefined : 'Warming up on history.';
    return { trouble, sinks: Object.fromEntries(sinks) };
  }

  desks(): Desk[] {
    return [...this.byMarket.values()];
  }

  inject(event: Snapshot | Close): void {
    const desk = this.byMarket.get(event.market);
    if (!desk || this.context.signal.aborted) return;
    const arrival = performance.now();
    this.publish(desk.feed(event));
    this.context.metrics.countRecord(performance.now() - arrival);
  }

  checkSilence(): Promise<void> {
    for (const desk of this.desks()) this.publish(desk.checkSilence());
    return Promise.resolve();
  }

  async stop(): Promise<void> {
    const queues = [...this.queues.values()];
    const dropped = (): number => queues.reduce((sum, queue) => sum + queue.dropped, 0);
    const before = dropped();
    await Promise.all(queues.map((queue) => queue.close()));
    await this.checkpoints?.close(this.started && dropped() === before ? this.desks() : []);
  }

  private publish(outputs: readonly Output[]): void {
    for (const output of outputs) {
      this.context.outlets.publish(output);
      for (const queue of this.queues.values()) queue.push(output);
    }
  }

  /** History that is newer than the checkpoint is news, with its alerts. */
  private async catchUp(desk: Desk): Promise<void> {
    desk.endWarmUp();
    for await (const batch of (await desk.plan.history?.read()) ?? []) {
      for await (const outputs of inSlices(desk, batch, this.context.signal)) {
        this.publish(outputs.filter(({ type }) => type !== 'rejected'));
      }
    }
  }

  private async simulate(): Promise<void> {
    const { config, signal } = this.context;
    const { seed = 1, speed = 1 } = config.simulator ?? {};
    const market = simulatedMarket({ seed, markets: [...this.byMarket.keys()] });
    for await (const events of market.paced({ speed, signal })) {
      for (const event of events) this.inject(event);
    }
  }
}
