import { type Day, firstDayOf, monthOf, parseDay, yearsBetween } from '../../../market/dates.js';
import { isMissing } from '../cells/numbers.js';
import type { Row } from '../open/grid.js';
import { cellOf, type Table } from '../table.js';

// Lists call a TIPS or a floating-rate note a "Note", and tell them apart in some other column.

export type BondKind = 'tips' | 'nominal' | 'floating' | 'callable' | 'strip';

export const TIPS_WORDS = /\b(tips?|tii|ilb|i\/l|cpi|infl\w*|index(ed)?|linke[dr])\b/i;
const FLOATING_WORDS = /\b(frn|float\w*|fltg?)\b/i;
const YES = /^(y|yes|true|1|x)$/i;
const NO = /^(n|no|false|0)$/i;
const FIRST_TIPS = parseDay('1997-01-15') ?? NaN;

/** Reads what each row says of its bond's kind, by a flag, its type or its description. */
export function kindReader(table: Table): (row: Row) => BondKind | undefined {
  const used = (pattern: RegExp): number[] =>
    table.columnsLike(pattern).filter((column) => {
      const isFlag = table.mostlyHolds(column, (cell) => YES.test(cell) || NO.test(cell));
      if (isFlag) table.use(column);
      return isFlag;
    });
  const [tips, floating, callable] = [
    /tips|inflation|indexed|linke/i,
    /float|frn/i,
    /^(is ?)?callable/i,
  ].map(used);
  const texts = [
    ...table.columns('type'),
    ...table.columnsLike(/desc|name|ticker|^security$|type|class|product/i),
  ];
  const [type, call] = [table.column('type'), table.column('call-date')];
  const [coupon, spread] = [table.columns('coupon').at(0), table.columnsLike(/^spread$/i).at(0)];
  const hasSpreadForCoupon = (row: Row): boolean =>
    coupon !== undefined &&
    /^note$/i.test(cellOf(row, type)) &&
    isMissing(cellOf(row, coupon)) &&
    !isMissing(cellOf(row, spread));
  return (row) => {
    const says = (columns: number[], pattern: RegExp): boolean =>
      columns.some((column) =>
        pattern.test(cellOf(row, column).slice(0, 200).replaceAll('_', ' ')),
      );
    if (says(floating, YES) || says(texts, FLOATING_WORDS)) return 'floating';
    if (hasSpreadForCoupon(row)) return 'floating';
    if (says(callable, YES) || !isMissing(cellOf(row, call))) return 'callable';
    if (says(texts, /\bstrip(s|ped)?\b/i)) return 'strip';
    if (
      says(tips, YES) ||
      says(texts, TIPS_WORDS) ||
      /tips|inflation|index/i.test(cellOf(row, type))
    )
      return 'tips';
    return says(tips, NO) || /nominal|bill|cmb/i.test(cellOf(row, type)) ? 'nominal' : undefined;
  };
}

/**
 * Whether a bond's dates are those of a TIPS. Five- and ten-year TIPS mature on the 15th of January,
 * April, July or October, as only three-year nominal notes do. Thirty-year TIPS share 15 February
 * with nominal bonds. Dates that could be either count if `inDoubt`.
 */
export function hasTipsDates(maturity: Day, datedDate: Day | undefined, inDoubt: boolean): boolean {
  const month = monthOf(maturity);
  if (maturity !== firstDayOf(month) + 14 || (datedDate ?? FIRST_TIPS) < FIRST_TIPS) return false;
  const term = datedDate === undefined ? undefined : yearsBetween(datedDate, maturity);
  if (month % 3 === 0) return term === undefined ? inDoubt : term > 4;
  return month % 12 === 1 && inDoubt && (term ?? Infinity) > 25;
}
