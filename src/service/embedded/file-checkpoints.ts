import { InputError, messageOf } from '../../market/input-error.js';
import { type Checkpoint, decodeCheckpoint, encodeCheckpoint } from '../checkpoint.js';
import type { Context } from '../context.js';
import type { Desk } from '../desk.js';
import { readCheckpointFile, writeCheckpointFile } from './checkpoint-file.js';

/** Keeps the desks' checkpoints in a file, for when there is no topic to keep them in. */
export class FileCheckpoints {
  private timer?: NodeJS.Timeout;
  private writing: Promise<void> = Promise.resolve();

  private constructor(
    private readonly path: string,
    private stored: ReadonlyMap<string, string>,
    private readonly context: Context,
  ) {}

  static async open(path: string, context: Context): Promise<FileCheckpoints> {
    const stored = await readCheckpointFile(path);
    // The file is going to be replaced, and this may be the path of another.
    if (stored.size > 0 && ![...stored.values()].some((text) => text.startsWith('{"version"'))) {
      throw new InputError(`checkpoints.file: ${path} holds no checkpoints; move it away`);
    }
    return new FileCheckpoints(path, stored, context);
  }

  /** False if the desk is left as history made it. */
  restore(desk: Desk): boolean {
    const { log, metrics } = this.context;
    const { name: market } = desk;
    const text = this.stored.get(market);
    if (text === undefined) return false;
    const warm = desk.save();
    let checkpoint: Checkpoint | undefined;
    try {
      checkpoint = decodeCheckpoint(text, market);
      desk.restore(checkpoint.state);
      log.info({ market }, `${market}: resuming from the checkpoint`);
      return true;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      metrics.checkpointFaults.inc({ market, fault: 'unusable' });
      log.error(
        { market, error: error.message },
        `${market}: not using the checkpoint; rebuilding from history`,
      );
      desk.restore(warm);
      if (checkpoint) desk.recall(checkpoint.state);
      return false;
    }
  }

  /** It saves only while nothing waits in a queue, so that a crash repeats and never loses. */
  saveOften(desks: () => Desk[], isSettled: () => boolean): void {
    const { config, log } = this.context;
    this.timer = setInterval(() => {
      this.writing = this.writing
        .then(() => (isSettled() ? this.save(desks()) : undefined))
        .catch((error: unknown) => log.error({ error: messageOf(error) }, 'cannot checkpoint'));
    }, 1000 * config.checkpoints.intervalSeconds);
  }

  async close(desks: Desk[]): Promise<void> {
    clearInterval(this.timer);
    await this.writing;
    await this.save(desks);
  }

  private async save(desks: Desk[]): Promise<void> {
    const fresh = new Map(
      desks.map((desk) => [desk.name, encodeCheckpoint({ market: desk.name, state: desk.save() })]),
    );
    if ([...fresh].every(([market, text]) => this.stored.get(market) === text)) return;
    await writeCheckpointFile(this.path, fresh);
    this.stored = fresh;
    for (const market of fresh.keys()) {
      this.context.metrics.checkpointTime.setToCurrentTime({ market });
    }
  }
}
