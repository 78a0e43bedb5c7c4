import { type Logger, pino } from 'pino';
import { z } from 'zod';

export type { Logger } from 'pino';

/** The `log` section of the configuration. */
export const logSettingsSchema = z.strictObject({
  level: z.enum(['debug', 'info', 'warn', 'error']).default('info'),
});
type LogSettings = z.output<typeof logSettingsSchema>;

/** Shorter ones would blank out ordinary words. */
const SHORTEST_SECRET = 4;

/** Gives a function that blanks the secrets out of a text, however a library has quoted them. */
export function scrubber(secrets: readonly string[]): (text: string) => string {
  const spellings = secrets
    .filter((secret) => secret.length >= SHORTEST_SECRET)
    .flatMap((secret) => [secret, encodeURIComponent(secret.replace(/\p{Cs}/gu, ''))])
    .filter((spelling) => spelling !== '')
    .sort((a, b) => b.length - a.length);
  return (text) => spellings.reduce((clean, secret) => clean.replaceAll(secret, '[secret]'), text);
}

/** JSON lines, or plain sentences where a person is watching a terminal. */
export function createLog(
  { level }: LogSettings,
  secrets: readonly string[],
  destination: { write(text: string): unknown; isTTY?: boolean } = process.stderr,
): Logger {
  const scrub = scrubber(secrets);
  const write = (line: string): void => {
    const entry = JSON.parse(line, (_, value: unknown) =>
      typeof value === 'string' ? scrub(value) : value,
    ) as Record<string, string>;
    destination.write(`${destination.isTTY ? sentence(entry) : JSON.stringify(entry)}\n`);
  };
  return pino(
    {
      level,
      base: undefined,
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
    },
    { write },
  );
}

function sentence({ level, msg, error }: Record<string, string | undefined>): string {
  const text = `${level === 'info' ? '' : `${level}: `}${msg}${error ? `: ${error}` : ''}`;
  // A tick's text must not steer the terminal.
  return text.replace(/\p{Cc}/gu, ' ');
}
