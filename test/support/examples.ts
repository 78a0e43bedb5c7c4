import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { waitFor } from './services.js';

export const runExample = (name: string, args: string[], isDone: (text: string) => boolean) =>
  runNode([`examples/${name}`, ...args], isDone);

/** Runs a program until its output passes a check, and gives its lines. */
export async function runNode(args: string[], isDone: (text: string) => boolean) {
  const child = spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 'inherit'] });
  const closed = once(child, 'close');
  let text = '';
  child.stdout.setEncoding('utf8').on('data', (more) => (text += more));
  try {
    await waitFor(`the output of ${args[0]}`, () => text.endsWith('\n') && isDone(text));
    return text.trimEnd().split('\n');
  } finally {
    child.kill();
    await closed;
  }
}
