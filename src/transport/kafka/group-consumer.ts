import type { KafkaClient } from './client.js';
import { rootCause } from './faults.js';
import type { Subscription } from './lease.js';
import { Membership } from './membership.js';

const REJOIN_PAUSE_MS = 500;

/** A member of a consumer group that rejoins after any outage, and reports any other death. */
export class GroupConsumer {
  private membership?: Membership;
  private rejoining?: NodeJS.Timeout;

  constructor(
    private readonly kafka: KafkaClient,
    private readonly subscription: Subscription,
    private readonly onFatal: (error: Error) => void,
  ) {
    this.join();
  }

  get working(): boolean {
    return this.membership?.working ?? false;
  }

  async stop(): Promise<void> {
    clearTimeout(this.rejoining);
    await this.membership?.leave();
  }

  private join(): void {
    const { group, topics } = this.subscription;
    this.membership = new Membership(this.kafka, this.subscription, (error, isTemporary) => {
      this.membership = undefined;
      const { message } = rootCause(error);
      if (isTemporary) {
        this.kafka.logger.warn({ group, error: message }, 'lost Kafka; joining the group again');
        this.rejoining = setTimeout(() => this.join(), REJOIN_PAUSE_MS);
      } else {
        const reason = `the consumer of ${topics.join(' and ')} has stopped: ${message}`;
        this.onFatal(new Error(reason, { cause: error }));
      }
    });
  }
}
