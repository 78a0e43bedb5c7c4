import { choice, chosen } from './address.js';
import { type Child, h } from './dom.js';
import { MISSING } from './format.js';

export interface Column<Row> {
  readonly label: string;
  /** Its name in the address, if not the label. Bookmarks hold these, so they never change. */
  readonly id?: string;
  readonly hint?: string;
  readonly isText?: boolean;
  /** Left out where the table would not otherwise fit. */
  readonly minor?: boolean;
  /** What it sorts by. A column in which no row has a value is left out. */
  value(row: Row): number | string | undefined;
  cell(row: Row): Child;
}

type Details<Row> = Partial<Column<Row>>;

export function textColumn<Row>(
  label: string,
  value: (row: Row) => string | undefined,
  details?: Details<Row>,
): Column<Row> {
  return { label, isText: true, value, cell: (row) => value(row) ?? MISSING, ...details };
}

export function numberColumn<Row>(
  label: string,
  value: (row: Row) => number | undefined,
  format: (value: number | undefined) => string,
  details?: Details<Row>,
): Column<Row> {
  return { label, value, cell: (row) => format(value(row)), ...details };
}

/** The choice that holds the order, and its default: a column's id, after "-" to descend. */
export interface Sort {
  readonly key: string;
  readonly by: string;
}

const idOf = <Row>({ id, label }: Column<Row>): string => id ?? label;

function orderOf<Row>(
  columns: readonly Column<Row>[],
  sort?: Sort,
): { by?: Column<Row>; descending: boolean } {
  const order = sort ? (chosen(sort.key) ?? sort.by) : '';
  const by = columns.find((column) => idOf(column) === order.replace(/^-/, ''));
  return { by, descending: order.startsWith('-') };
}

/** Rows with no value go last in either direction. */
export function sorted<Row>(
  rows: readonly Row[],
  columns: readonly Column<Row>[],
  sort?: Sort,
): readonly Row[] {
  const { by, descending } = orderOf(columns, sort);
  if (!by) return rows;
  return rows.toSorted((first, second) => {
    const [a, b] = [by.value(first), by.value(second)];
    if (a === b) return 0;
    if (a === undefined || b === undefined) return a === undefined ? 1 : -1;
    return a < b === descending ? 1 : -1;
  });
}

interface Options<Row> {
  readonly label: string;
  readonly sort?: Sort;
  readonly rowClass?: (row: Row) => string | false;
}

export function table<Row>(
  rows: readonly Row[],
  all: readonly Column<Row>[],
  options: Options<Row>,
): HTMLElement {
  const { label, sort, rowClass } = options;
  const columns = all.filter((column) => rows.some((row) => column.value(row) !== undefined));
  const { by, descending } = orderOf(columns, sort);
  const classes = (column: Column<Row>, isEmpty = false): string | undefined =>
    [column.isText && 'text', column.minor && column !== by && 'minor', isEmpty && 'empty']
      .filter(Boolean)
      .join(' ') || undefined;

  const head = columns.map((column) => {
    const next = `${(column === by ? !descending : !column.isText) ? '-' : ''}${idOf(column)}`;
    const direction = column === by && (descending ? 'descending' : 'ascending');
    return h(
      'th',
      { scope: 'col', class: classes(column), title: column.hint, 'aria-sort': direction },
      sort ? choice({ [sort.key]: next }, {}, column.label) : column.label,
    );
  });
  const cell = (row: Row, column: Column<Row>): HTMLElement =>
    h(
      'td',
      { class: classes(column, column.value(row) === undefined), 'data-label': column.label },
      column.cell(row),
    );
  const body = sorted(rows, all, sort).map((row) =>
    h('tr', { class: rowClass?.(row) }, ...columns.map((column) => cell(row, column))),
  );
  return h(
    'div',
    { class: 'table' },
    h(
      'table',
      { 'aria-label': label },
      h('thead', {}, h('tr', {}, ...head)),
      h('tbody', {}, ...body),
    ),
  );
}

const FITS = ['whole', 'tight', 'stacked'];
const fittedFor = new WeakMap<Element, string>();

/**
 * No table scrolls sideways, since that cuts numbers in half. One that is too wide loses its
 * minor columns, and if that is not enough its rows become cards.
 */
export function fitTables(within: Element): void {
  for (const frame of within.querySelectorAll<HTMLElement>('.table')) {
    const shape = `${frame.clientWidth} ${frame.querySelector('thead')?.textContent}`;
    let level = fittedFor.get(frame) === shape ? FITS.indexOf(frame.dataset.fit ?? FITS[0]) : 0;
    fittedFor.set(frame, shape);
    do if (frame.dataset.fit !== FITS[level]) frame.dataset.fit = FITS[level];
    while (frame.scrollWidth > frame.clientWidth && ++level < FITS.length);
  }
}
