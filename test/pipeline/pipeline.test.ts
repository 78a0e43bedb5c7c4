import { from, Subject } from 'rxjs';
import { expect, it } from 'vitest';
import { DEFAULT_RULES } from '../../src/monitor/alerts/default-rules.js';
import { Engine } from '../../src/monitor/engine.js';
import { monitorSettingsSchema } from '../../src/monitor/settings.js';
import { loadModel } from '../../src/sources/parameter-files.js';
import { pipeline } from '../../src/pipeline/pipeline.js';
import { markets, snapshot, tick } from '../support/monitors.js';
import { moved, YIELDS } from '../support/quotes.js';

const record = (content) => ({
  type: 'record',
  text: typeof content === 'string' ? content : JSON.stringify(content),
  place: 'feed',
});
const settings = monitorSettingsSchema.parse({
  name: 'cv',
  market: 'us',
  model: 'afns-cv/clr-2010',
});
const engine = new Engine({
  market: markets.get('us'),
  monitors: [{ settings, model: loadModel(settings.model) }],
  reference: { bonds: [], cpi: [] },
  rules: DEFAULT_RULES,
});

it('answers each input at once, goes on past a bad one, and puts alerts after their reading', () => {
  const inputs = new Subject();
  let outputs = [];
  inputs.pipe(pipeline(markets, engine)).subscribe((output) => outputs.push(output));
  const answerTo = (input) => {
    outputs = [];
    inputs.next(input);
    return outputs.map(({ type, data }) => (type === 'alert' ? data.rule : type));
  };

  expect(answerTo(record(snapshot('2008-06-02', YIELDS)))).toEqual(['reading']);
  expect(answerTo(record('{oops'))).toEqual(['rejected']);
  expect(outputs[0].data).toMatchObject({ code: 'malformed', place: 'feed', record: '{oops' });
  expect(
    answerTo(record({ ...tick('2008-06-02', 'inflation-swap:5y', 2), market: 'euro' })),
  ).toEqual([]);
  expect(answerTo(record(snapshot('2008-06-03T14:00:00Z', YIELDS)))).toEqual([
    'reading',
    'reading',
  ]);
  expect(answerTo(record(tick('2008-06-03T15:00:00Z', 'real-zero:8y', 17.5)))).toEqual(['reading']);
  expect(
    answerTo(
      record(snapshot('2008-06-03T16:00:00Z', moved(moved(YIELDS, 3.5, 'real'), -2, 'nominal'))),
    ).slice(0, 2),
  ).toEqual(['reading', 'deflation-scare']);
  expect(answerTo({ type: 'end' })).toEqual(['reading']);
});

it('ends in an error when a stage fails, rather than dropping the tick', () => {
  const broken = { market: 'us', accept: () => JSON.parse('a bug') };
  let failure;
  from([record(snapshot('2008-06-02', YIELDS))])
    .pipe(pipeline(markets, broken))
    .subscribe({ error: (error) => (failure = error) });
  expect(failure).toBeInstanceOf(SyntaxError);
});
