import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { packagePath } from '../src/sources/package-files.js';
import { provisioningFiles } from './dashboards/provisioning.js';

for (const [name, content] of Object.entries(provisioningFiles())) {
  const path = packagePath(`dashboards/${name}`);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
}
