import { InputError } from '../../../market/input-error.js';

// What the Avro and Protobuf decoders share. Both give the plain values that JSON would have held.

/** Reads the bytes after a message's prefix. It may throw anything at bytes that do not fit. */
export type Decoder = (bytes: Buffer) => unknown;

export const FRAME_LIMITS = {
  messageBytes: 1_000_000,
  /** In one Avro message. Protobuf spends a byte or more on each, so its size is limit enough. */
  values: 200_000,
  decimalBytes: 32,
  schemaBytes: 1_000_000,
  /** The schemas that one schema refers to, in all. */
  references: 100,
  cachedSchemas: 1_000,
} as const;

export function isoTime(epochMs: number): string {
  const time = new Date(Math.floor(epochMs));
  return Number.isNaN(time.getTime()) ? 'invalid time' : time.toISOString();
}

/** A decimal sent as a big-endian two's-complement integer and a count of places. */
export function decimalOf(bytes: Buffer, scale: number): number {
  if (bytes.length > FRAME_LIMITS.decimalBytes) {
    throw new InputError(`a decimal may have ${FRAME_LIMITS.decimalBytes} bytes`);
  }
  const unscaled = BigInt.asIntN(8 * bytes.length, BigInt(`0x0${bytes.toString('hex')}`));
  return Number(`${unscaled}e${-scale}`);
}

/** The shortest decimal that a 32-bit float stands for: 2.43, not 2.430000066757202. */
export function shortFloat(value: number): number {
  for (let digits = 1; digits < 9; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return short;
  }
  return value;
}
