import { onPath } from './servers/cache.js';
import { fetchDebianProgram } from './servers/debian.js';

const PROGRAMS = {
  influxd: { names: ['influxd'], debian: 'influxdb', path: 'usr/bin/influxd' },
  kcat: { names: ['kcat', 'kafkacat'], debian: 'kcat', path: 'usr/bin/kcat' },
  openssl: { names: ['openssl'], debian: 'openssl', path: 'usr/bin/openssl' },
  alertmanager: {
    names: ['prometheus-alertmanager', 'alertmanager'],
    debian: 'prometheus-alertmanager',
    path: 'usr/bin/prometheus-alertmanager',
  },
  chromium: {
    names: ['chromium', 'chromium-browser', 'google-chrome'],
    debian: 'chromium',
    path: 'usr/lib/chromium/chromium',
  },
};

/** The path of a program that tests need: from PATH, or else fetched from Debian's packages. */
export async function findProgram(program: keyof typeof PROGRAMS) {
  const { names, debian, path } = PROGRAMS[program];
  try {
    return names.map(onPath).find(Boolean) ?? (await fetchDebianProgram(debian, path));
  } catch (error) {
    const advice = `Install ${program} (Debian's package is ${debian}) and put it on PATH.`;
    throw new Error(`${advice} Fetching it failed: ${(error as Error).message}`, { cause: error });
  }
}
