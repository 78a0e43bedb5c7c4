import { choice, chosen } from './choices.js';
import { type Child, h } from './dom.js';

export interface Column<Row> {
  readonly label: string;
  readonly hint?: string;
  readonly isText?: boolean;
  /** What it sorts by. A column in which no row has a value is left out. */
  value(row: Row): number | string | undefined;
  cell(row: Row): Child;
}

export function textColumn<Row>(label: string, value: (row: Row) => string): Column<Row> {
  return { label, isText: true, value, cell: value };
}

export function numberColumn<Row>(
  label: string,
  value: (row: Row) => number | undefined,
  format: (value: number | undefined) => string,
  hint?: string,
): Column<Row> {
  return { label, hint, value, cell: (row) => format(value(row)) };
}

/** Rows with no value go last in either direction. */
function sorted<Row>(rows: readonly Row[], column: Column<Row>, descending: boolean): Row[] {
  return rows.toSorted((first, second) => {
    const [a, b] = [column.value(first), column.value(second)];
    if (a === b) return 0;
    if (a === undefined || b === undefined) return a === undefined ? 1 : -1;
    return a < b === descending ? 1 : -1;
  });
}

interface Options {
  readonly label: string;
  /** The choice that holds the order, and its default: a column's label, after "-" to descend. */
  readonly sort?: { readonly key: string; readonly by: string };
  readonly foot?: Child;
}

export function table<Row>(
  rows: readonly Row[],
  all: readonly Column<Row>[],
  { label, sort, foot }: Options,
): HTMLElement {
  const columns = all.filter((column) => rows.some((row) => column.value(row) !== undefined));
  const order = sort ? (chosen(sort.key) ?? sort.by) : '';
  const descending = order.startsWith('-');
  const sortedBy = columns.find((column) => column.label === order.replace(/^-/, ''));
  const align = (column: Column<Row>): string | undefined => (column.isText ? 'text' : undefined);

  const head = columns.map((column) => {
    const isSorted = column === sortedBy;
    const next = `${(isSorted ? !descending : !column.isText) ? '-' : ''}${column.label}`;
    const direction = isSorted && (descending ? 'descending' : 'ascending');
    return h(
      'th',
      { scope: 'col', class: align(column), title: column.hint, 'aria-sort': direction },
      sort ? choice(sort.key, next, undefined, column.label) : column.label,
    );
  });
  const body = (sortedBy ? sorted(rows, sortedBy, descending) : rows).map((row) =>
    h('tr', {}, ...columns.map((column) => h('td', { class: align(column) }, column.cell(row)))),
  );
  return h(
    'div',
    { class: 'scroll', tabindex: 0, role: 'region', 'aria-label': label },
    h('table', {}, h('thead', {}, h('tr', {}, ...head)), h('tbody', {}, ...body), foot),
  );
}
