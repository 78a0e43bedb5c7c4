import type { BondRow, BondsResponse } from '../../http/bonds-format.js';
import type { TipsPairFigures } from '../../pricing/figures.js';
import { apiUrl } from '../data/remote.js';
import type { Scene } from '../data/scene.js';
import type { Store } from '../data/store.js';
import { isHealthy, reasonOf, standingOf, type View } from '../data/view.js';
import { choose, chosen, link, switcher } from '../ui/address.js';
import { byId, type Child, inputById, setField, show } from '../ui/dom.js';
import { counted, decimals, probability } from '../ui/format.js';
import { dateName } from '../ui/local-time.js';
import { aside, failureNote, healthTag, hidePanel, note, showPanel, title } from '../ui/panel.js';
import { type Column, numberColumn, sorted, table, textColumn } from '../ui/table.js';
import { BOND_COLUMNS, bondName } from './columns.js';
import { showCurve } from './curve.js';
import { saveCsv } from './export.js';
import { showShocks } from './shocks.js';

const KINDS = [
  { id: 'tips', label: 'TIPS' },
  { id: 'nominal', label: 'Nominal' },
] as const;

const SUBSETS = [
  { id: 'all', label: 'All', keeps: () => true },
  { id: 'held', label: 'Held', keeps: ({ position }: BondRow) => position !== undefined },
  { id: 'fit', label: 'Within the fit', keeps: ({ beyondFit }: BondRow) => !beyondFit },
];

/** Saves what is on screen. */
let save: (() => void) | undefined;

export function listenToTips(): void {
  inputById('find').addEventListener('input', () => choose({ find: inputById('find').value }));
  byId('save').addEventListener('click', () => save?.());
}

function matches(row: BondRow, find: string): boolean {
  const text = `${row.cusip} ${bondName(row)} ${row.maturity}`.toLowerCase();
  return find
    .toLowerCase()
    .split(/\s+/)
    .every((word) => text.includes(word));
}

export function showTips(view: View, store: Store, scene: Scene): void {
  const { focus, asOf, local } = view;
  const { answer, failure } = store.bonds.ask(
    apiUrl('bonds', { monitor: focus.monitor, asOf }),
    store.versionOf(view),
  );
  const kind = switcher('kind', 'Kind of bond', KINDS);
  const subset = switcher('show', 'Bonds to show', SUBSETS);
  const find = chosen('find') ?? '';
  const all = answer?.bonds.filter((row) => row.kind === kind.option.id) ?? [];
  // Older bookmarks hold the order of quoted bonds under a key of its own.
  const sort = { key: 'floors', by: chosen('quoted') ?? 'Maturity' };
  const rows = sorted(
    all.filter((row) => subset.option.keeps(row) && matches(row, find)),
    BOND_COLUMNS,
    sort,
  );

  const longEnd = kind.option.id === 'tips' && reasonOf(focus, 'long-end-assumed');
  showCurve(kind.option.id, answer, view, [
    answer && priceRemark(answer, view),
    longEnd && note(longEnd),
  ]);
  showShocks(view, store, scene);
  setField('find', find);
  const count =
    rows.length === all.length
      ? counted(all.length, 'bond')
      : `${rows.length} of ${counted(all.length, 'bond')}`;
  show(
    byId('bond-choices'),
    kind.buttons,
    subset.buttons,
    aside(answer && `${count} · ${standingOf(focus, view)}`),
    !isHealthy(focus, view.readings) && healthTag(focus, view),
  );
  show(
    byId('bond-rows'),
    failureNote('The bonds', failure),
    rows.length > 0
      ? table(rows, BOND_COLUMNS, {
          label: 'Bonds',
          sort,
          rowClass: ({ position }) => position !== undefined && 'held',
        })
      : !failure && note(answer ? whyEmpty(all, kind.option.id, scene) : 'Loading.'),
    answer && footnote(rows, answer),
  );
  save =
    answer &&
    (() =>
      saveCsv(
        answer,
        focus.health.status,
        rows,
        `${focus.monitor}-${kind.option.id}-${local.day(answer.time)}`,
      ));
  byId('save').toggleAttribute('disabled', rows.length === 0);
  showPairs(kind.option.id === 'tips' ? focus.tipsPairs : undefined);
}

/** A file of prices is often older than the last row of yields. */
function priceRemark({ bonds, lastQuotedOn, curve }: BondsResponse, { focus, asOf }: View): Child {
  const noCurve = curve.length === 0 && `${focus.monitor} has no yield curve of its own. `;
  if (bonds.some(({ quote }) => quote)) return noCurve && note(noCurve);
  if (lastQuotedOn === undefined)
    return note(noCurve, `No bond’s price or yield ${asOf ? 'had come by then' : 'has come yet'}.`);
  return note(
    noCurve,
    `No bond is quoted in this step. The last prices are of ${dateName(lastQuotedOn)}. `,
    link({ asOf: lastQuotedOn }, 'Open that close'),
  );
}

function whyEmpty(all: readonly BondRow[], kind: BondRow['kind'], { status }: Scene): string {
  if (all.length > 0) return 'No bond passes the filter.';
  if (kind === 'nominal') return 'No bill, note or bond is outstanding in the bond list.';
  const cause = status?.notices.find(({ code }) => code === 'no-bond-list');
  return (
    cause?.message ??
    'No TIPS is outstanding in this market’s bond list. A list is given with --bonds.'
  );
}

function footnote(rows: readonly BondRow[], { fittedYears }: BondsResponse): Child {
  const remarks = [
    rows.some(({ beyondFit }) => beyondFit) &&
      `† Beyond the ${fittedYears} years that the model was fitted to.`,
    rows.some(({ floor }) => floor?.indicative) &&
      '* Only a guide: the bond lies beyond the fit, or the model misses its price.',
  ].filter(Boolean);
  return remarks.length > 0 && note(remarks.join(' '));
}

const PAIR_COLUMNS: Column<TipsPairFigures>[] = [
  textColumn('New', (pair) => pair.newCusip),
  textColumn('Seasoned', (pair) => pair.seasonedCusip),
  numberColumn('Years', (pair) => pair.years, decimals(1)),
  numberColumn('Wright', (pair) => 100 * pair.wrightBound, decimals(1, '%')),
  numberColumn('Higgins', (pair) => pair.higgins, probability),
  numberColumn('Model', (pair) => pair.deflationPriced, probability),
];

function showPairs(pairs: readonly TipsPairFigures[] = []): void {
  if (pairs.length === 0) return hidePanel('pairs');
  showPanel(
    'pairs',
    [title('Pairs of TIPS'), aside('priced probability of deflation')],
    table(pairs, PAIR_COLUMNS, { label: 'Pairs of TIPS', sort: { key: 'pairs', by: 'Years' } }),
    note(
      'Wright’s lower bound needs no model; outside 0 to 100% the pair is mispriced. Higgins’ measure takes inflation to be normal.',
    ),
  );
}
