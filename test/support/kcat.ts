import { spawn } from 'node:child_process';
import { findProgram } from './programs.js';

/** Runs kcat, a Kafka client that shares no code with ours, and gives what it printed. */
export async function kcat(brokers: string[], args: string[], input = '') {
  const child = spawn(await findProgram('kcat'), ['-b', brokers.join(','), ...args]);
  child.stdin.end(input);
  let [stdout, stderr] = ['', ''];
  child.stdout.setEncoding('utf8').on('data', (text) => (stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (stderr += text));
  const code = await new Promise((resolve) => child.on('close', resolve));
  if (code !== 0) throw new Error(`kcat ${args.join(' ')}: ${stderr}`);
  return { stdout, stderr };
}

export interface TopicRecord {
  partition: number;
  offset: number;
  ts: number;
  tstype: 'create' | 'logappend';
  key: string | null;
  payload: string;
}

/** Every record now on a topic. */
export async function readTopic(brokers: string[], topic: string): Promise<TopicRecord[]> {
  const args = ['-C', '-t', topic, '-o', 'beginning', '-e', '-J', '-X', 'fetch.wait.max.ms=20'];
  const { stdout } = await kcat(brokers, args);
  return stdout
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));
}
