import { offerServers, SERVERS_VARIABLE } from '../test/support/shared.js';

const { url } = await offerServers();
console.log(`Until you press Ctrl-C, test runs can share one broker and one InfluxDB:\n`);
console.log(`export ${SERVERS_VARIABLE}=${url}`);
