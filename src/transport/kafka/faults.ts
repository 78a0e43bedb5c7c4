// Reading kafkajs's errors, which wrap their causes and never say which topic they are about.
import { messageOf } from '../../market/input-error.js';

const PERMANENT =
  /AUTHORIZATION|SASL|UNSUPPORTED|TOO_LARGE|INVALID_(?!FETCH)|INCONSISTENT|POLICY|NotImplemented|DoesNotSupport/i;

/** kafkajs reports a connection lost during a login as a failed login, and keeps only its words. */
const LOST_IN_LOGIN =
  /authentication failed: (Closed connection|Connection (error|timeout)|Not connected|Request .* timed out)/;

/** A plain Error of kafkajs's, thrown when a broker is used before its first answer. */
const NOT_YET_CONNECTED = /Broker not connected$/;

/** An error, then its cause, and so on. */
function causesOf(error: unknown): Record<string, unknown>[] {
  const fields = Object(error) as Record<string, unknown>;
  const inner: unknown = Array.isArray(fields.errors) ? fields.errors[0] : fields.cause;
  return inner instanceof Error && inner !== error ? [fields, ...causesOf(inner)] : [fields];
}

/** The first fault behind the wrappers. `type` is the protocol's name for it, if any. */
export function rootCause(error: unknown): { message: string; type?: string; retriable: boolean } {
  const [root] = causesOf(error).slice(-1);
  return {
    message: messageOf(root),
    type: typeof root.type === 'string' ? root.type : undefined,
    retriable: root.retriable === true,
  };
}

/** Whether waiting may cure a fault. A refusal of access, or an error in our own code, will stay. */
export function isOutage(error: unknown): boolean {
  const causes = causesOf(error);
  const login = causes.find(({ name }) => String(name).includes('SASL'));
  if (login) return LOST_IN_LOGIN.test(String(login.message));
  const [{ name, type, message }] = causes.slice(-1);
  if (NOT_YET_CONNECTED.test(String(message))) return true;
  return String(name).startsWith('KafkaJS') && !PERMANENT.test(`${String(name)} ${String(type)}`);
}

/** The same error, with words such as "topic market.ticks" before a broker's refusal. */
export function nameTopic(error: unknown, words: string): unknown {
  const causes = causesOf(error);
  if (!rootCause(error).type) return error;
  for (const fault of causes) {
    if (!String(fault.message).startsWith(words))
      fault.message = `${words}: ${String(fault.message)}`;
  }
  return error;
}
