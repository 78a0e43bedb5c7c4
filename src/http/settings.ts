import { BlockList, isIP } from 'node:net';
import { z } from 'zod';

const loopback = new BlockList();
loopback.addSubnet('127.0.0.0', 8);
loopback.addAddress('::1', 'ipv6');

export function isLoopback(host: string): boolean {
  const family = isIP(host);
  return family === 0 ? host === 'localhost' : loopback.check(host, family === 6 ? 'ipv6' : 'ipv4');
}

const hostSchema = z
  .string()
  .toLowerCase()
  .refine(
    (host) => isIP(host) !== 0 || /^[\w.-]+$/.test(host),
    'give a name or an address, with no scheme or port',
  );

const originSchema = z
  .string()
  .refine(
    (origin) => URL.canParse(origin) && new URL(origin).origin === origin,
    'write it as https://desk.example, with no path',
  );

/** The `http` section of the configuration. */
export const httpSettingsSchema = z
  .strictObject({
    host: hostSchema.default('127.0.0.1'),
    /** 0 takes any free port. */
    port: z.int().min(0).max(65_535).default(8080),
    token: z
      .string()
      .regex(/^[!-~]{16,512}$/, 'use 16 to 512 ASCII characters, with no spaces')
      .optional(),
    /** Serves an address other than loopback with no token. */
    allowAnonymous: z.boolean().default(false),
    /** Further names by which clients reach this server. */
    allowedHosts: z.array(hostSchema).default([]),
    /** Other sites whose pages may open the stream. */
    allowedOrigins: z.array(originSchema).default([]),
    maxClients: z.int().min(1).max(100_000).default(1_000),
  })
  .refine(({ host, token, allowAnonymous }) => isLoopback(host) || token || allowAnonymous, {
    path: ['host'],
    error: 'other machines can reach this address: set a token, or allowAnonymous: true',
  });
export type HttpSettings = z.output<typeof httpSettingsSchema>;
