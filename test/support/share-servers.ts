import { offerServers, SERVERS_VARIABLE } from './shared.js';

/** Vitest's set-up. Servers that are running already are used as they are, and left running. */
export default async function shareServers() {
  if (process.env[SERVERS_VARIABLE]) return undefined;
  const servers = await offerServers();
  process.env[SERVERS_VARIABLE] = servers.url;
  return servers.close;
}
