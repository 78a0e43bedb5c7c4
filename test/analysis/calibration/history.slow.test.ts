import { beforeAll, expect, it } from 'vitest';
import { loadModel, loadParameterSet } from '../../../src/sources/parameter-files.js';
import { calibrate } from '../../../src/analysis/calibration/calibrate.js';
import { between, weekly } from '../../../src/analysis/calibration/sample.js';
import { sampleFit } from '../../../src/analysis/calibration/sample-fit.js';
import { readSamples } from '../../../src/cli/sample-files.js';
import { numbersOf } from '../../../src/analysis/calibration/standard-errors.js';
import { cli, scratchFile } from '../../support/cli.js';
import { expectNear } from '../../support/near.js';
import { describeWithHistory, historyFile } from '../../support/history.js';
import { day, replayFiles } from '../../support/monitors.js';
import { displaced } from './simulated.js';

const PAR_YIELDS = historyFile('us/par_yields.csv.gz');
const CURRENT = ['afns-cv/us-2025', 'afns-sv/us-2025'];

describeWithHistory('calibration on real history', () => {
  let history;
  beforeAll(async () => {
    const flags = { fill: PAR_YIELDS, cpi: historyFile('us/cpi_u_nsa.csv') };
    [history] = await readSamples(
      [historyFile('us/zero_yields.csv.gz')],
      [loadModel(CURRENT[0])],
      flags,
    );
  });

  it.each([
    ['its own estimates', (set) => set],
    ['a start 20% away', displaced],
  ])("reaches the paper's optimum from %s", (_, moved) => {
    const weeks = weekly(between(history, -Infinity, day('2009-12-31')));
    const steps = weeks.steps.map((one) => ({
      ...one,
      quotes: one.quotes.filter(
        ({ instrument }) =>
          instrument.kind === 'nominal-zero' ||
          (instrument.kind === 'real-zero' && one.step > day('2003-01-01')),
      ),
    }));
    const { set, outcome, logLikelihood } = calibrate(moved(loadParameterSet('afns-cv/clr-2009')), {
      ...weeks,
      steps,
    });
    expect(outcome).toBe('converged');
    // A separate implementation reaches 48,186 and 0.551 on this vintage of the data.
    expect(Math.round(logLikelihood)).toBe(48_186);
    expect(Math.abs(set.parameters.lambda - 0.5146)).toBeLessThan(0.005);
    expect(set.parameters.alphaR).toBeCloseTo(0.551, 2);
  });

  it('has a shifted set that follows negative real yields, as the published one cannot', () => {
    const weeks = weekly(between(history, day('2003-01-01')));
    const { pinnedSteps, rmseBp } = sampleFit(loadModel('afns-sv/us-2025'), weeks);
    expect(weeks.steps).toHaveLength(1188);
    expect(pinnedSteps).toBe(0);
    expect(Math.max(rmseBp.nominal, rmseBp.real)).toBeLessThan(8);
    expect(sampleFit(loadModel('afns-sv/clr-2009'), weeks).pinnedSteps).toBeGreaterThan(400);
  });

  it.each(CURRENT)('ships %s at the optimum of its sample', (id) => {
    const set = loadParameterSet(id);
    const again = calibrate(
      set,
      weekly(between(history, day(set.sample.from), day(set.sample.to))),
    );
    expect(again.logLikelihood).toBeCloseTo(set.fit.logLikelihood, 1);
  });

  it('makes joint/us-2026 by the command that its file records', async () => {
    const set = loadParameterSet('joint/us-2026');
    const out = scratchFile('us-2026.json', '');
    const args = set.fit.command
      .split(' ')
      .slice(1, -1)
      .map((word) => word.replaceAll("'", '').replace(/(^|=)data\//, `$1${historyFile('')}/`));
    expect((await cli([...args, out])).code).toBe(0);
    const again = numbersOf(loadParameterSet(out));
    for (const [name, value] of numbersOf(set))
      expectNear(again.get(name), value, 0.02 * Math.abs(value), name);
  });

  it.each(CURRENT)('finds %s healthy on 97% of days since 2011', async (id) => {
    const { finals } = await replayFiles([PAR_YIELDS], id, {
      wanted: (step) => step > day('2011-01-01'),
    });
    expect(finals.length).toBeGreaterThan(3900);
    expect(
      finals.filter(({ health }) => health.status === 'ok').length / finals.length,
    ).toBeGreaterThan(0.97);
  });
});
