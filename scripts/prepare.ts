import { execSync } from 'node:child_process';
import './build.js';

// In a checkout, npm runs `prepare` before every `npx deflation-monitor`, and hides its output.
// The library's type declarations take many seconds, and a command has no use for them.
if (process.env.npm_command !== 'exec') {
  execSync('tsc --project tsconfig.build.json', { stdio: 'inherit' });
}
