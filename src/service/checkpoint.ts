import { createHash } from 'node:crypto';
import { z } from 'zod';
import { InputError, quoted, validated } from '../market/input-error.js';
import { alertSchema } from '../monitor/alerts/alert.js';
import { readingSchema } from '../monitor/reading.js';

const VERSION = 1;

const deskStateSchema = z.object({
  /** The monitors and the alert engine each check their own part. */
  monitors: z.unknown(),
  rules: z.unknown(),
  /** Alerts that were published and have not resolved. */
  told: z.array(alertSchema),
  /** The step of the first reading that was published. */
  liveSince: z.iso.date().optional(),
  /** What the page shows until the next tick. */
  readings: z.array(readingSchema),
  alerts: z.array(alertSchema),
});
export type DeskState = z.infer<typeof deskStateSchema>;

const checkpointSchema = z.object({
  market: z.string(),
  /** The first offset of the ticks topic that the state does not cover. */
  offset: z.int().nonnegative().optional(),
  state: deskStateSchema,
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

/** For those who only look in. A fault is for the market's owner to report. */
export function savedState(text: string | undefined, market: string): DeskState | undefined {
  try {
    return text === undefined ? undefined : decodeCheckpoint(text, market).state;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
