import { describe, expect, it } from 'vitest';
import { cli, jsonLines, scratchFile } from '../../support/cli.js';
import { expectValid } from '../../support/schemas.js';

const STATE = '--state=-0.0000673,0.000154,9.13e-7';
const annuity = (...args) => cli(['annuity', '--paths', '1000', ...args]);

describe('annuity', () => {
  it("defaults to the paper's book, shows progress, and repeats itself for a seed", async () => {
    const [first, again] = await Promise.all([1, 2].map(() => cli(['annuity', STATE, '--json'])));
    expect(again.stdout).toBe(first.stdout);
    expect(first.stderr).toMatch(/Simulating \[=+\] 100% 100000 of 100000 paths/);
    const [figures] = jsonLines(first.stdout);
    expectValid('annuity', figures);
    expect(figures).toMatchObject({
      model: 'fisher-garch/begin-us-2015',
      ...{ indexation: 'none', lives: 1_000, age: 65, payment: 1_000, spreadPct: 2 },
      ...{ confidence: 0.95, paths: 100_000 },
    });
    expect(Math.round(figures.tailExpectation / 1e6)).toBe(28);
  });

  it('passes every flag on', async () => {
    const terms = {
      indexation: 'floored',
      lives: 7,
      age: 70.5,
      payment: 12,
      confidence: 0.9,
      seed: 3,
    };
    const flags = Object.entries(terms).map(([name, value]) => `--${name}=${value}`);
    const { stdout } = await annuity(STATE, ...flags, '--spread=1.5', '--compare', '--json');
    const [figures] = jsonLines(stdout);
    expectValid('annuity', figures);
    expect(figures).toMatchObject({ ...terms, spreadPct: 1.5, comparisons: [{}, {}] });
  });

  it('sets the assumptions side by side, over a histogram', async () => {
    const { stdout } = await annuity(STATE, '--compare');
    expect(stdout).toMatch(
      /full model +anticipated inflation +nominal rate only +generalised Wilkie/,
    );
    expect(stdout).toMatch(/^value at risk, 95%( +[\d,]{10}){4}\n {2}simulation error/m);
    expect(stdout).toMatch(/#+ +< value at risk/);
  });

  it('starts from the state that a history ends on', async () => {
    const history = scratchFile(
      'quotes.csv',
      'date,nominal-zero:5y,inflation-swap:5y\n2014-01-29,1.6,2.1\n2014-02-05,1.5,2\n',
    );
    const [figures] = jsonLines((await annuity('--history', history, '--json')).stdout);
    const replay = await cli(['replay', history, '--model', figures.model, '--json']);
    const { state, health } = jsonLines(replay.stdout)[1];
    expectValid('annuity', figures);
    expect(figures).toMatchObject({ step: '2014-02-05', state, health });
    const [byHand] = jsonLines((await annuity(`--state=${state}`, '--json')).stdout);
    expect(byHand.valueAtRisk).toBe(figures.valueAtRisk);
  });

  it.each([
    [['--state=0,0'], /needs 3: real rate, expected inflation, variance/],
    [['--state=0,0,-1e-7'], /the variance is -1e-7/],
    [[STATE, '--confidence', '95'], /confidence: write it as a probability/],
    [[STATE, '--confidence', '0.999'], /paths: a confidence of 0.999 needs at least 10000/],
    [[STATE, '--lives', '0'], /lives/],
    [[STATE, '--indexation', 'capped'], /none, indexed, floored/],
    [[STATE, '--model', 'afns-cv/clr-2010'], /simulated with a fisher-garch model/],
  ])('refuses %j', async (args, message) => {
    const stderr = expect.stringMatching(message);
    expect(await annuity(...args)).toMatchObject({ code: 2, stdout: '', stderr });
  });
});
