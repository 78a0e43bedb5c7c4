import type { HealthReason, Reading } from '../../monitor/reading.js';
import type { Firing } from '../data/alert-log.js';
import type { Scene } from '../data/scene.js';
import { horizonOf, isBehind, isJoint, rangeOf, standingOf, type View } from '../data/view.js';
import { link } from '../ui/address.js';
import { h } from '../ui/dom.js';
import { counted, fixed, probability, tenor } from '../ui/format.js';
import { withDateNames } from '../ui/local-time.js';
import { fact, note, showPanel, title } from '../ui/panel.js';

export function misfitOf({ fit }: Reading): string {
  if (fit.length === 0) return 'no quotes in this step';
  return fit.map(({ kind, rmseBp }) => `${kind}\u00a0${fixed(rmseBp, 1)}\u00a0bp`).join(', ');
}

/** What is said of the book and of single floors stands beside those figures instead. */
function caveatsOf({ health }: Reading): HealthReason[] {
  return health.reasons.filter(({ code }) => !/^(book|floors)-/.test(code));
}

/** The gravest doubt, or none. */
function verdictOf(
  { focus, readings, asOf }: View,
  { freshness }: Scene,
  firing: readonly Firing[],
): [tone: string, words: string] {
  const { state } = freshness;
  if (asOf === undefined && state === 'disconnected')
    return ['critical', 'No: the figures are frozen'];
  if (focus.health.status === 'degraded') return ['warning', 'With care: the model is degraded'];
  const isStarved = firing.some(({ alert }) => alert.monitors?.includes(focus.monitor));
  if (isStarved || isBehind(focus, readings))
    return ['warning', 'With care: this model’s quotes have stopped'];
  if (focus.health.status === 'warming') return ['info', 'Not yet: the model is warming up'];
  const isCurrent = asOf !== undefined || state === 'live' || state === 'closed';
  if (!isCurrent) return ['warning', 'Healthy, but not current'];
  if (focus.simulated) return ['ok', 'Healthy, on made-up quotes'];
  if (caveatsOf(focus).length > 0) return ['ok', 'Yes, with the caveats below'];
  if (asOf !== undefined) return ['ok', 'Yes: the model was healthy'];
  return ['ok', state === 'closed' ? 'Yes: healthy at the close' : 'Yes: healthy and current'];
}

export function showTrust(view: View, scene: Scene, firing: readonly Firing[] = []): void {
  const { focus, readings, years, asOf } = view;
  const [tone, verdict] = verdictOf(view, scene, firing);
  const others = readings.filter((reading) => reading !== focus);
  const range = rangeOf(readings, (one) =>
    one === focus ? undefined : horizonOf(one, years)?.deflation,
  );
  const ends = range && [...new Set([range.low, range.high].map(probability))].join(' to ');
  const joint = readings.find(isJoint);
  showPanel(
    'trust',
    [title('Can it be believed?'), link({ tab: 'models' }, 'Compare models')],
    h('p', { class: `verdict ${tone}` }, verdict),
    h(
      'dl',
      {},
      fact('Quotes', standingOf(focus, view)),
      fact('Misses them by', misfitOf(focus)),
      others.length > 0 &&
        fact(
          range ? `${counted(range.models, 'other model')} at ${tenor(years)}` : 'Other models',
          ends ?? 'none healthy',
        ),
    ),
    h(
      'ul',
      { class: 'reasons' },
      ...caveatsOf(focus).map(({ message }) => h('li', {}, withDateNames(message))),
    ),
    asOf === undefined && scene.freshness.state === 'closed' && note(scene.freshness.detail),
    joint !== focus &&
      note(
        'This is one paper’s model, and sees only part of the market. ',
        joint && link({ monitor: joint.monitor }, 'Show the joint model'),
      ),
  );
}
