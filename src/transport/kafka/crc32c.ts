const CASTAGNOLI = 0x82f63b78;
const SLICES = 8;

/** Slice s holds each byte's remainder when s zero bytes follow it. */
const TABLE = new Int32Array(256 * SLICES);
for (let i = 0; i < TABLE.length; i++) {
  let remainder = i < 256 ? i : TABLE[i - 256];
  for (let bit = 0; bit < 8; bit++)
    remainder = (remainder >>> 1) ^ (remainder & 1 ? CASTAGNOLI : 0);
  TABLE[i] = remainder;
}

/** Kafka's checksum, eight bytes at a time (Kounavis and Berry 2005). */
export function crc32c(bytes: Uint8Array): number {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const table = TABLE;
  let crc = -1;
  let at = 0;
  for (const last = bytes.length - SLICES; at <= last; at += SLICES) {
    const low = crc ^ view.getInt32(at, true);
    const high = view.getInt32(at + 4, true);
    const ofHigh =
      table[768 + (high & 255)] ^
      table[512 + ((high >>> 8) & 255)] ^
      (table[256 + ((high >>> 16) & 255)] ^ table[high >>> 24]);
    crc =
      table[1792 + (low & 255)] ^
      table[1536 + ((low >>> 8) & 255)] ^
      (table[1280 + ((low >>> 16) & 255)] ^ table[1024 + (low >>> 24)] ^ ofHigh);
  }
  for (; at < bytes.length; at++) crc = table[(crc ^ bytes[at]) & 255] ^ (crc >>> 8);
  return ~crc >>> 0;
}
