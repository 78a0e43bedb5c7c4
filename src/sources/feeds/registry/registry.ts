import { z } from 'zod';
import { InputError, messageOf } from '../../../market/input-error.js';
import type { RegistrySettings } from '../settings.js';
import { type Decoder, FRAME_LIMITS } from './values.js';

/** Turns the bytes after a message's prefix into JSON text. */
export type ToJson = (bytes: Buffer) => string;

const answerSchema = z.object({
  schema: z.string(),
  schemaType: z.string().default('AVRO'),
  references: z.array(z.object({ subject: z.string(), version: z.int() })).default([]),
});
type Answer = z.infer<typeof answerSchema>;

const TIMEOUT_MS = 10_000;
/** The registry's own codes for a subject, a version and a schema that it does not have. */
const NOT_FOUND = /"error_code"\s*:\s*4040[123]\b/;

/** A client of Confluent's schema registry API. It only reads, and asks for each schema once. */
export class SchemaRegistry {
  private readonly decoders = new Map<number, ToJson>();

  constructor(private readonly settings: RegistrySettings) {}

  /**
   * Throws an InputError if the registry lacks the schema, since asking again would not help. Any
   * other error is an outage or a wrong setting, and the message should wait.
   */
  async decoderOf(id: number): Promise<ToJson> {
    const known = this.decoders.get(id);
    if (known) return known;
    const answer = await this.get(`schemas/ids/${id}`);
    const imports = new Map<string, string>();
    await this.addImports(answer, imports, new Set());
    const decoder = await compile(answer, [...imports.values()]);
    if (this.decoders.size >= FRAME_LIMITS.cachedSchemas) this.decoders.clear();
    this.decoders.set(id, decoder);
    return decoder;
  }

  /** Adds what a schema refers to, each after what it refers to in turn. */
  private async addImports(
    { references }: Answer,
    imports: Map<string, string>,
    asked: Set<string>,
  ): Promise<void> {
    for (const { subject, version } of references) {
      // A schema that is marked as deleted still describes the messages written with it.
      const path = `subjects/${encodeURIComponent(subject)}/versions/${version}?deleted=true`;
      if (asked.has(path)) continue;
      if (asked.add(path).size > FRAME_LIMITS.references) {
        throw new InputError(`a schema may refer to ${FRAME_LIMITS.references} others`);
      }
      const answer = await this.get(path);
      await this.addImports(answer, imports, asked);
      imports.set(path, answer.schema);
    }
  }

  private async get(path: string): Promise<Answer> {
    const { url, username, password = '', token } = this.settings;
    const login = username && `Basic ${Buffer.from(`${username}:${password}`).toString('base64')}`;
    const authorization = token ? `Bearer ${token}` : login;
    const name = `the schema registry at ${new URL(url).host}`;
    let status: number;
    let text: string;
    try {
      const response = await fetch(`${url.replace(/\/+$/, '')}/${path}`, {
        headers: authorization ? { authorization } : {},
        signal: AbortSignal.timeout(TIMEOUT_MS),
      });
      ({ status } = response);
      text = await textOf(response);
    } catch (error) {
      if (error instanceof InputError) throw error;
      const cause = messageOf((error instanceof Error && error.cause) || error);
      throw new Error(`${name} cannot be reached: ${cause}`, { cause: error });
    }
    if (status === 404 && NOT_FOUND.test(text))
      throw new InputError(`${name} has no ${path.split('?')[0]}`);
    const advice = status === 401 || status === 403 ? 'its login' : 'its url';
    if (status !== 200)
      throw new Error(`${name} answered HTTP ${status}${status < 500 ? `; check ${advice}` : ''}`);
    try {
      return answerSchema.parse(JSON.parse(text));
    } catch (error) {
      throw new Error(`${name} did not answer with a schema; check its url`, { cause: error });
    }
  }
}

async function textOf({ body }: Response): Promise<string> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of (body ?? []) as AsyncIterable<Uint8Array>) {
    size += chunk.length;
    if (size > FRAME_LIMITS.schemaBytes)
      throw new InputError(`a schema may have ${FRAME_LIMITS.schemaBytes} bytes`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks).toString();
}

/** A schema that cannot be used gives a decoder that says so, to be remembered like any other. */
async function compile(
  { schema, schemaType }: Answer,
  imports: readonly string[],
): Promise<ToJson> {
  try {
    if (schemaType === 'JSON') return (bytes) => bytes.toString();
    let decode: Decoder;
    if (schemaType === 'AVRO') decode = (await import('./avro.js')).avroDecoder(schema, imports);
    else if (schemaType === 'PROTOBUF')
      decode = (await import('./protobuf.js')).protobufDecoder(schema, imports);
    else throw new Error(`its type is ${schemaType}`);
    return (bytes) => JSON.stringify(decode(bytes) ?? null);
  } catch (error) {
    return () => {
      throw new InputError(`the schema cannot be used: ${messageOf(error)}`);
    };
  }
}
