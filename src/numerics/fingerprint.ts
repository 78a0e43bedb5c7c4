import { createHash } from 'node:crypto';

/** A short digest of plain data, whatever the order of its keys. */
export function fingerprintOf(data: unknown): string {
  const canonical = JSON.stringify(data, (_key, value: unknown) =>
    typeof value === 'object' && value !== null && !Array.isArray(value)
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
      : value,
  );
  return createHash('sha256').update(canonical).digest('hex').slice(0, 12);
}
