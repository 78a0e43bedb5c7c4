import avro, { type Schema, type Type } from 'avsc';
import { formatDay } from '../../../market/dates.js';
import { InputError } from '../../../market/input-error.js';
import { LIMITS } from '../../../market/limits.js';
import { type Decoder, decimalOf, FRAME_LIMITS, isoTime, shortFloat } from './values.js';

const { types } = avro;

interface Annotation {
  readonly logicalType: string;
  readonly scale?: number;
}

/** Keeps a logical type's name and scale, which avsc would otherwise drop. */
class Annotated extends types.LogicalType {
  readonly annotation: Annotation;

  constructor(schema: Schema, options?: unknown) {
    super(schema, options);
    this.annotation = schema as Annotation;
  }

  protected override _fromValue(value: unknown): unknown {
    return value;
  }

  protected override _toValue(value: unknown): unknown {
    return value;
  }
}

const UNITS_PER_MS = { millis: 1, micros: 1e3, nanos: 1e6 };
const TIMESTAMPS = Object.entries(UNITS_PER_MS).flatMap(([unit, perMs]) => [
  [`timestamp-${unit}`, (count: unknown) => isoTime(Number(count) / perMs)] as const,
  [
    `local-timestamp-${unit}`,
    (count: unknown) => isoTime(Number(count) / perMs).slice(0, -1),
  ] as const,
]);
const LOGICAL = new Map<string, (value: unknown, scale: number) => unknown>([
  ...TIMESTAMPS,
  ['date', (day) => formatDay(Number(day))],
  ['decimal', (bytes, scale) => decimalOf(bytes as Buffer, scale)],
]);

/** avsc refuses a long above 2^53, as times in nanoseconds are. The nearest number is near enough. */
const LONG = types.LongType.__with({
  fromBuffer: (bytes: Buffer) => Number(bytes.readBigInt64LE()),
  toBuffer: () => Buffer.alloc(8),
  fromJSON: Number,
  toJSON: Number,
  isValid: Number.isInteger,
  compare: (a: number, b: number) => Math.sign(a - b),
});

/** `imports` are the schemas that this one refers to, each after those that it needs. */
export function avroDecoder(schema: string, imports: readonly string[]): Decoder {
  const options = {
    registry: {},
    wrapUnions: true,
    logicalTypes: Object.fromEntries([...LOGICAL.keys()].map((name) => [name, Annotated])),
  };
  const parsed = [...imports, schema].map((text) =>
    avro.Type.forSchema(JSON.parse(text) as Schema, options),
  );
  const type = parsed[parsed.length - 1];
  return (bytes) => new Reader(bytes).whole(type);
}

/**
 * avsc reads each single value, and this follows the containers. A few bytes can claim a list of
 * billions, which avsc's own loop would try to build.
 */
class Reader {
  private at = 0;
  private values = 0;

  constructor(private readonly bytes: Buffer) {}

  whole(type: Type): unknown {
    const value = this.read(type, 0);
    if (this.at < this.bytes.length) throw new InputError('it has bytes left over');
    return value;
  }

  private read(type: Type, depth: number): unknown {
    if (++this.values > FRAME_LIMITS.values) {
      throw new InputError(`a message may hold ${FRAME_LIMITS.values} values`);
    }
    if (depth > LIMITS.nesting)
      throw new InputError(`a message may be nested ${LIMITS.nesting} deep`);
    if (type instanceof Annotated) {
      const { logicalType, scale = 0 } = type.annotation;
      return LOGICAL.get(logicalType)?.(this.read(type.underlyingType, depth), scale);
    }
    if (type instanceof types.RecordType) {
      return Object.fromEntries(
        type.fields.map((field) => [field.name, this.read(field.type, depth + 1)]),
      );
    }
    if (type instanceof types.WrappedUnionType) {
      const branch = type.types[this.count()];
      if (!branch) throw new InputError('it names a branch that its union lacks');
      return this.read(branch, depth);
    }
    if (type instanceof types.ArrayType)
      return this.blocks(() => this.read(type.itemsType, depth + 1));
    if (type instanceof types.MapType) {
      const entry = (): [unknown, unknown] => [
        this.single(STRING),
        this.read(type.valuesType as Type, depth + 1),
      ];
      return Object.fromEntries(this.blocks(entry));
    }
    if (type.typeName === 'float') return shortFloat(Number(this.single(type)));
    return this.single(type.typeName === 'long' ? LONG : type);
  }

  /** A list comes in blocks, each led by its count. A negative count is followed by a size. */
  private blocks<Item>(item: () => Item): Item[] {
    const items: Item[] = [];
    for (let count = this.count(); count !== 0; count = this.count()) {
      if (count < 0) this.count();
      for (let left = Math.abs(count); left > 0; left--) items.push(item());
    }
    return items;
  }

  private count(): number {
    return Number(this.single(LONG));
  }

  private single(type: Type): unknown {
    const { value, offset } = type.decode(this.bytes, this.at) as {
      value: unknown;
      offset: number;
    };
    // A negative length would move backwards, and never end.
    if (offset < this.at) throw new InputError('it is cut short');
    this.at = offset;
    return value;
  }
}

const STRING = avro.Type.forSchema('string');
