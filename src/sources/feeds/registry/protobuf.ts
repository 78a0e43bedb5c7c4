import protobuf, { type Field, type Namespace, type Type } from 'protobufjs';
import { InputError } from '../../../market/input-error.js';
import { type Decoder, decimalOf, isoTime, shortFloat } from './values.js';

type Fields = Record<string, unknown>;

/** A registry knows these without being given them, so it does not list them among the imports. */
const BUILT_IN: Readonly<Record<string, string>> = {
  'confluent/type/decimal.proto':
    'syntax = "proto3"; package confluent.type; message Decimal { bytes value = 1; uint32 precision = 2; int32 scale = 3; }',
  'google/type/date.proto':
    'syntax = "proto3"; package google.type; message Date { int32 year = 1; int32 month = 2; int32 day = 3; }',
};

/** Messages that stand for one value. A field that is zero is not sent, hence the defaults. */
const WELL_KNOWN = new Map<string, (fields: Fields) => unknown>([
  [
    '.google.protobuf.Timestamp',
    ({ seconds = 0, nanos = 0 }) =>
      isoTime(1e3 * Number(seconds) + Math.floor(Number(nanos) / 1e6)),
  ],
  [
    '.google.type.Date',
    ({ year, month, day = 1 }) =>
      [year, month, day].map((part) => String(part).padStart(2, '0')).join('-'),
  ],
  [
    '.confluent.type.Decimal',
    ({ value, scale = 0 }) => decimalOf(Buffer.from((value ?? []) as Uint8Array), Number(scale)),
  ],
  ['.google.protobuf.StringValue', ({ value }) => value],
  ['.google.protobuf.BoolValue', ({ value }) => value],
  ...['Double', 'Float', 'Int32', 'Int64', 'UInt32', 'UInt64'].map(
    (kind) => [`.google.protobuf.${kind}Value`, ({ value = 0 }: Fields) => value] as const,
  ),
]);

/** `imports` are the schemas that this one refers to. */
export function protobufDecoder(schema: string, imports: readonly string[]): Decoder {
  const root = new protobuf.Root();
  const add = (text: string): protobuf.IParserResult =>
    protobuf.parse(text, root, { keepCase: true });
  const main = add(schema);
  // Taken before the imports are added, since they may share its package.
  const declared = messagesIn(main.package ? root.define(main.package) : root);
  const named = new Set([main, ...imports.map(add)].flatMap((file) => file.imports ?? []));
  for (const file of named) {
    if (Object.hasOwn(BUILT_IN, file)) add(BUILT_IN[file]);
    root.addJSON(protobuf.common.get(file)?.nested ?? {});
  }
  root.resolveAll();

  return (bytes) => {
    // A path of indexes says which of the schema's messages this is. An empty path means the first.
    const reader = protobuf.Reader.create(bytes);
    const steps = reader.sint32();
    let type: Type | undefined = declared[steps === 0 ? 0 : reader.sint32()];
    for (let step = 1; type && step < steps; step++) type = messagesIn(type)[reader.sint32()];
    if (!type) throw new InputError('it names a message that its schema lacks');
    return plainMessage(type, type.decode(reader) as unknown as Fields);
  };
}

function messagesIn(scope: Namespace): Type[] {
  return scope.nestedArray.filter((member) => member instanceof protobuf.Type);
}

/**
 * Protobuf does not send a zero, so a number that is absent stays missing: a price that was never set
 * must not read as 0. An absent enum or flag takes its default, so that `where` can match it.
 */
function plainMessage(type: Type, message: Fields): unknown {
  const fields: Fields = {};
  for (const field of type.fieldsArray) {
    const hasDefault =
      !field.partOf && (field.resolvedType instanceof protobuf.Enum || field.type === 'bool');
    if (!Object.hasOwn(message, field.name) && !hasDefault) continue;
    const value = message[field.name];
    const plain = (one: unknown): unknown => plainValue(field, one);
    if (field.map) {
      fields[field.name] = Object.fromEntries(
        Object.entries(value as Fields).map(([key, one]) => [key, plain(one)]),
      );
    } else {
      fields[field.name] = Array.isArray(value) ? value.map(plain) : plain(value);
    }
  }
  const convert = WELL_KNOWN.get(type.fullName);
  return convert ? convert(fields) : fields;
}

function plainValue({ resolvedType, type, long }: Field, value: unknown): unknown {
  if (value === null || value === undefined) return undefined;
  if (resolvedType instanceof protobuf.Type) return plainMessage(resolvedType, value as Fields);
  if (resolvedType instanceof protobuf.Enum) return resolvedType.valuesById[Number(value)] ?? value;
  if (type === 'float') return shortFloat(Number(value));
  return long ? Number(value) : value;
}
