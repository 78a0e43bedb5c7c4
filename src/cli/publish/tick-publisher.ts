import type { Day } from '../../market/dates.js';
import { encodeEvent } from '../../market/decode.js';
import type { Close, Snapshot } from '../../market/events.js';
import { LIMITS } from '../../market/limits.js';
import type { Markets } from '../../market/market.js';
import type { KafkaClient } from '../../transport/kafka/client.js';
import { OrderedProducer } from '../../transport/kafka/producer.js';
import { ensureTopics } from '../../transport/kafka/topics.js';

const BACKLOG_RECORDS = 2_000;
const GIVE_UP_AFTER_MS = 60_000;

/** Puts events on the ticks topic, keyed by market, and closes the steps that they leave open. */
export class TickPublisher {
  readonly sent = { records: 0, ticks: 0 };
  private readonly openSteps = new Map<string, Day>();

  static async open(
    kafka: KafkaClient,
    markets: Markets,
    headers?: Record<string, string>,
  ): Promise<TickPublisher> {
    await ensureTopics(kafka, ['ticks']);
    const producer = new OrderedProducer(kafka, { giveUpAfterMs: GIVE_UP_AFTER_MS });
    await producer.connect();
    return new TickPublisher(producer, kafka.settings.topics.ticks, markets, headers);
  }

  private constructor(
    private readonly producer: OrderedProducer,
    readonly topic: string,
    private readonly markets: Markets,
    private readonly headers?: Record<string, string>,
  ) {}

  /** Waits only while Kafka is behind. */
  publish(event: Snapshot | Close): Promise<void> {
    const { topic, headers } = this;
    this.producer.send({ topic, key: event.market, value: encodeEvent(event), headers });
    this.sent.records++;
    if (event.type === 'snapshot') this.noteTicks(event);
    else if (event.day >= (this.openSteps.get(event.market) ?? Infinity)) {
      this.openSteps.delete(event.market);
    }
    return this.producer.flush(BACKLOG_RECORDS);
  }

  /** Sends each market's close record, and gives those markets whose last day is not over yet. */
  async closeSteps(now: number): Promise<string[]> {
    for (const [market, day] of this.openSteps) {
      if ((this.markets.get(market)?.endOf(day) ?? Infinity) > now) continue;
      await this.publish({ type: 'close', market, day, place: 'publish' });
    }
    return [...this.openSteps.keys()];
  }

  flush(): Promise<void> {
    return this.producer.flush();
  }

  close(): Promise<void> {
    return this.producer.close();
  }

  private noteTicks({ market: name, ticks }: Snapshot): void {
    this.sent.ticks += ticks.length;
    const market = this.markets.get(name);
    // CPI opens no step, and the monitor will refuse a tick from the future.
    const latest = Date.now() + LIMITS.clockSkewMs;
    const times = ticks.flatMap(({ instrument, time }) =>
      instrument.kind === 'cpi' || time > latest ? [] : [time],
    );
    if (!market || times.length === 0) return;
    const step = market.tradingDayOf(Math.max(...times));
    this.openSteps.set(name, Math.max(step, this.openSteps.get(name) ?? step));
  }
}
