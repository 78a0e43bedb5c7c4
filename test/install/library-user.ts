// Compiled and run by .ci/check-install, in a project that has installed the package.
import { createMonitor, monitorTicks, priceFloor, type Reading } from 'deflation-monitor';
import { lastValueFrom, of } from 'rxjs';

const model = 'afns-sv/clr-2009';
const ticks = [
  { time: '2008-11-21', market: 'us', instrument: 'nominal-zero:5y', value: 2.1 },
  { time: '2008-11-21', market: 'us', instrument: 'real-zero:5y', value: 3.6 },
];

const [first] = createMonitor({ model, horizons: [5] }).push(ticks);
const last = await lastValueFrom(of(ticks).pipe(monitorTicks({ model, horizons: [5] })));
if (first.type !== 'reading' || last.type !== 'reading') throw new Error('a tick was rejected');
const reading: Reading = last.data;
const { floorValue = NaN } = priceFloor({ model, state: first.data.state, years: 5 });
if (!reading.final || !(floorValue > 1) || floorValue !== reading.horizons[0].floorValue) {
  throw new Error(`the floor is ${floorValue} in ${JSON.stringify(reading)}`);
}

// @ts-expect-error The types are real: a probability is not text.
export const wrong: string = reading.horizons[0].deflation;
console.log('The library works, with its types.');
