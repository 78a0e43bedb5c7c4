/** InfluxDB's line protocol. */

const PLAIN_TAG = /^[\w./:+-]+$/;
/** InfluxDB refuses a string field over 64 KB, and a character takes up to three bytes. */
const LONGEST_TEXT = 20_000;

/** `,name=value`. A backslash or a line break cannot be escaped in a tag, so becomes `_`. */
export function tag(name: string, value: string): string {
  if (PLAIN_TAG.test(value)) return `,${name}=${value}`;
  const escaped = value.replace(/[\\\p{Cc}]/gu, '_').replace(/[,= ]/g, '\\$&');
  return `,${name}=${escaped || '_'}`;
}

/** `name="value",` */
export function textField(name: string, value: string): string {
  const oneLine = value.slice(0, LONGEST_TEXT).replace(/\p{Cc}/gu, ' ');
  return `${name}="${oneLine.replace(/["\\]/g, '\\$&')}",`;
}

/** `name=value,` as a float, whole or not, so a field's type never changes. NaN is left out. */
export function numberField(name: string, value: number | undefined): string {
  return Number.isFinite(value) ? `${name}=${value},` : '';
}

/** Every number and flag of an object, under its own name, but for those that became tags. */
export function fieldsOf(object: object, ...tagged: string[]): string {
  let fields = '';
  for (const name in object) {
    const value = (object as Record<string, unknown>)[name];
    if (typeof value === 'boolean') fields += `${name}=${value},`;
    else if (typeof value === 'number' && !tagged.includes(name)) {
      fields += numberField(name, value);
    }
  }
  return fields;
}

/** `name0=a,name1=b,` */
export function listFields(name: string, values: readonly number[]): string {
  return values.map((value, position) => numberField(name + position, value)).join('');
}
