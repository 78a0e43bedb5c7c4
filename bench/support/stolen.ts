import { existsSync, readFileSync } from 'node:fs';

const STAT = '/proc/stat';
/** Of user, nice, system, idle, iowait, irq, softirq and steal. */
const [IDLE, STEAL] = [3, 7];

function jiffies(): number[] {
  const [line] = existsSync(STAT) ? readFileSync(STAT, 'utf8').split('\n') : [''];
  return line.split(/ +/).slice(1, 9).map(Number);
}

/** Gives the share of the CPU time wanted from now on that a virtual machine's host kept. 0 off Linux. */
export function watchStolenTime(): () => number {
  const before = jiffies();
  return () => {
    const spent = jiffies().map((now, i) => now - before[i]);
    const wanted = spent.reduce((total, time, i) => (i === IDLE ? total : total + time), 0);
    return wanted > 0 ? spent[STEAL] / wanted : 0;
  };
}
