import { InputError } from '../../market/input-error.js';
import { Engine } from '../../monitor/engine.js';
import { changesBetween, type Setup, setupOf } from '../../monitor/setup.js';
import { fingerprintOf } from '../../numerics/fingerprint.js';
import { oneAtATime } from '../../pipeline/operators.js';
import type { WebhookSettings } from '../../sinks/webhooks/settings.js';
import type { Config } from '../config/load-config.js';
import type { Context } from '../context.js';
import { type FileFlags, type MarketPlan, planMarkets } from '../market-plan.js';
import type { MarketStates } from './market-states.js';
import { sendCommand } from '../records.js';

/** A market's set-up travels in one record, and a broker takes a megabyte unless told otherwise. */
const SETUP_CHARACTERS = 900_000;

/** Where a reload reads from, and what it changes besides the markets. */
export interface ReloadParts {
  readonly plans: readonly MarketPlan[];
  readonly files: FileFlags;
  /** Reads the configuration again, with the command line's flags applied. */
  readonly readConfig: () => Config;
  readonly setWebhooks: (webhooks: readonly WebhookSettings[]) => Promise<void>;
}

/** Reads the files again, and puts what they say on the log. One reload runs at a time. */
export class Reloader {
  private webhooks: readonly WebhookSettings[];
  /** Of the newest reload that this process has given or followed. */
  private readAt: number;
  private readonly inTurn = oneAtATime();

  constructor(
    private readonly parts: ReloadParts,
    private readonly states: MarketStates,
    private readonly context: Context,
  ) {
    this.webhooks = context.config.webhooks;
    this.readAt = Math.max(...parts.plans.map(({ readAt }) => readAt));
  }

  /** Says what changed. If anything is wrong, it throws an InputError and changes nothing. */
  reload(): Promise<string[]> {
    return this.inTurn(async () => {
      const { states } = this;
      await states.refresh();
      // Another machine's clock may be ahead, and the newest read must win.
      const readAt = Math.max(Date.now(), this.newestReadAt() + 1, this.readAt + 1);
      const { config, setups } = await this.read(readAt);
      const changed = [...setups].flatMap(([market, setup]) =>
        changesBetween(this.setupInForce(market), setup).map((part) => `${market}: ${part}`),
      );

      // First, so that a new webhook hears of what the new rules raise.
      if (await this.useWebhooks(config)) changed.push('webhooks');
      this.readAt = readAt;
      for (const [market, setup] of setups) {
        await sendCommand(this.context.log, { type: 'command', command: 'reload', market, setup });
      }
      await states.until(() => states.names.every((name) => this.readAtOf(name) >= readAt));
      return changed;
    });
  }

  /**
   * Reads this process's webhooks again after another process has reloaded. Their addresses are
   * secrets, so they never travel on the log. Says whether they changed.
   */
  follow(): Promise<boolean> {
    return this.inTurn(async () => {
      if (this.newestReadAt() <= this.readAt) return false;
      this.readAt = this.newestReadAt();
      return this.useWebhooks(this.parts.readConfig());
    });
  }

  private async read(readAt: number): Promise<{ config: Config; setups: Map<string, Setup> }> {
    const { files, readConfig } = this.parts;
    const config = readConfig();
    refuseChanges(config.place, fixedSettings(this.context.config), fixedSettings(config));

    // Polling may have brought newer bonds and CPI than the start had.
    const running = this.parts.plans.map((plan) => ({
      ...plan,
      reference: this.setupInForce(plan.market.name).reference,
    }));
    const plans = await planMarkets(
      config,
      files,
      (note) => this.context.logger.info(note),
      running,
    );
    refuseChanges(config.place, parametersOf(running), parametersOf(plans));

    const setups = new Map<string, Setup>();
    for (const plan of plans) {
      const setup = setupOf(plan.rules, plan.reference, readAt);
      if (JSON.stringify(setup).length > SETUP_CHARACTERS) {
        throw new InputError(
          `${plan.market.name}: the rules, bonds, CPI and positions come to more than ${SETUP_CHARACTERS} characters, which is too much for a reload`,
        );
      }
      // Whatever would stop a start must not reach the log.
      new Engine(plan);
      setups.set(plan.market.name, setup);
    }
    return { config, setups };
  }

  private async useWebhooks({ webhooks }: Config): Promise<boolean> {
    if (fingerprintOf(webhooks) === fingerprintOf(this.webhooks)) return false;
    await this.parts.setWebhooks(webhooks);
    this.webhooks = webhooks;
    return true;
  }

  private setupInForce(market: string): Setup {
    const [own] = this.parts.plans.filter((plan) => plan.market.name === market);
    return this.states.of(market).setup ?? setupOf(own.rules, own.reference, own.readAt);
  }

  private readAtOf(market: string): number {
    return this.states.of(market).setup?.readAt ?? 0;
  }

  private newestReadAt(): number {
    return Math.max(...this.states.names.map((market) => this.readAtOf(market)));
  }
}

type Named = Record<string, unknown>;

/** Everything that a reload cannot change, by its key in the configuration. */
function fixedSettings({ markets, marketSections, ...sections }: Config): Named {
  const fixed: Named = { ...sections, alerts: undefined, webhooks: undefined };
  for (const [name, { terms }] of markets) {
    const { history = [], closeAfterMinutes } = marketSections.get(name) ?? {};
    for (const [key, value] of Object.entries({ ...terms, history, closeAfterMinutes })) {
      fixed[`markets.${name}.${key}`] = value;
    }
  }
  return fixed;
}

function parametersOf(plans: readonly MarketPlan[]): Named {
  const monitors = plans.flatMap((plan) => plan.monitors);
  return Object.fromEntries(
    monitors.map(({ settings, model }) => [
      `the parameters of ${settings.name}`,
      model.fingerprint,
    ]),
  );
}

function refuseChanges(place: string, before: Named, after: Named): void {
  const changed = Object.keys({ ...before, ...after }).filter(
    (key) => fingerprintOf([before[key]]) !== fingerprintOf([after[key]]),
  );
  if (changed.length === 0) return;
  throw new InputError(`${place}: a change to ${changed.join(', ')} needs a restart`);
}
