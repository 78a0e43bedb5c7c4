import { execFileSync } from 'node:child_process';

/** Tests run the real binary, so it must match the source. */
export default function build() {
  execFileSync(process.execPath, ['--import', 'tsx', 'scripts/build.ts'], { stdio: 'inherit' });
}
