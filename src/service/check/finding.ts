import { messageOf } from '../../market/input-error.js';

/** One message of a topic, and how it would be read. */
export interface Sample {
  readonly place: string;
  readonly text: string;
  readonly outcomes: readonly string[];
}

export interface Finding {
  readonly subject: string;
  readonly status: 'ok' | 'warning' | 'failed';
  readonly detail: string;
  readonly samples?: readonly Sample[];
}

/** A finding from work that gives its detail, or throws. */
export async function attempt(
  subject: string,
  work: () => Promise<string | Omit<Finding, 'subject'>>,
): Promise<Finding> {
  try {
    const result = await work();
    return { subject, ...(typeof result === 'string' ? { status: 'ok', detail: result } : result) };
  } catch (error) {
    return { subject, status: 'failed', detail: messageOf(error) };
  }
}
