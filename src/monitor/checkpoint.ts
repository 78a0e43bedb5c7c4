import { createHash } from 'node:crypto';
import { z } from 'zod';
import { InputError, quoted, validated } from '../market/input-error.js';
import { alertSchema } from './alerts/alert.js';
import { savedEngineSchema } from './engine.js';
import { setupSchema } from './setup.js';

const VERSION = 1;

const checkpointSchema = z.object({
  market: z.string(),
  /** The first offset of the ticks topic that the state does not cover. */
  offset: z.int().nonnegative().optional(),
  state: savedEngineSchema.extend({
    /** The step of the first reading that was published. `liveFrom` has taken its place. */
    liveSince: z.iso.date().optional(),
  }),
  /** By monitor and model, the step of the first reading that was published. */
  liveFrom: z.record(z.string(), z.iso.date()).optional(),
  /** Alerts that the state has raised, and that may not have reached the log. */
  unsent: z.array(alertSchema).optional(),
  /** What was in force at the offset. If it cannot be read, the files take its place. */
  setup: setupSchema.optional().catch(undefined),
  /** How many alerts and actions the market's journal has ever had. */
  journalled: z.int().optional(),
});
export type Checkpoint = z.infer<typeof checkpointSchema>;

const envelopeSchema = z.object({
  version: z.unknown(),
  sha256: z.string().optional(),
  checkpoint: z.unknown().optional(),
});

export const digestOf = (text: string): string => createHash('sha256').update(text).digest('hex');

/** One line of JSON. The digest catches damage that would still read as a number. */
export function encodeCheckpoint(checkpoint: Checkpoint): string {
  const text = JSON.stringify(checkpoint);
  return `{"version":${VERSION},"sha256":"${digestOf(text)}","checkpoint":${text}}`;
}

/** Throws an InputError that says why the checkpoint cannot be used. */
export function decodeCheckpoint(text: string, market: string): Checkpoint {
  let document: unknown;
  try {
    document = JSON.parse(text);
  } catch {
    throw new InputError('it is damaged: not JSON');
  }
  const { version, sha256, checkpoint } = validated(envelopeSchema, document, 'it is damaged');
  if (version !== VERSION) {
    throw new InputError(`its version is ${quoted(version)}, and this release reads ${VERSION}`);
  }
  if (sha256 !== digestOf(JSON.stringify(checkpoint) ?? '')) {
    throw new InputError('it is damaged: its digest does not match');
  }
  const decoded = validated(checkpointSchema, checkpoint, 'it is damaged');
  if (decoded.market !== market) throw new InputError(`it is of market ${quoted(decoded.market)}`);
  return decoded;
}

/**
 * For readers that do not own the market. A damaged checkpoint is undefined; its owner reports it.
 */
export function readCheckpoint(text: string | undefined, market: string): Checkpoint | undefined {
  try {
    return text === undefined ? undefined : decodeCheckpoint(text, market);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

export const savedState = (
  text: string | undefined,
  market: string,
): Checkpoint['state'] | undefined => readCheckpoint(text, market)?.state;
