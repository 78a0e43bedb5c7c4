import { mkdirSync, writeFileSync } from 'node:fs';
import { packagePath } from '../src/sources/package-files.js';
import { schemaFiles } from './schemas/schema-files.js';

mkdirSync(packagePath('streams/schemas'), { recursive: true });
for (const [name, content] of Object.entries(schemaFiles())) {
  writeFileSync(packagePath(`streams/schemas/${name}`), content);
}
