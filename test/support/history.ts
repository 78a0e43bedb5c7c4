import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { describe } from 'vitest';

const folder = process.env.DEFLATION_MONITOR_DATA;
if (folder && !existsSync(resolve(folder, 'us'))) {
  throw new Error(`DEFLATION_MONITOR_DATA is ${folder}, which has no "us" folder`);
}

/** Real market history is not ours to ship: these tests run when DEFLATION_MONITOR_DATA names it. */
export const describeWithHistory = describe.skipIf(!folder);

export const historyFile = (name: string) => resolve(folder ?? '', name);
