import type { Figures } from '../../pricing/figures.js';
import { writeJson } from './writer.js';

let lastMessage: object | undefined;
let lastText = '';

/** A message as JSON. Sinks are called in turn with the same message, so it is serialised once. */
export function serialise(message: object): string {
  if (message !== lastMessage) {
    lastText = 'horizons' in message ? writeJson(message as Figures) : JSON.stringify(message);
    lastMessage = message;
  }
  return lastText;
}
