// Builds the release that the targets of `reach.js` are measured against, in a folder of its own.
import { cpSync, existsSync, mkdirSync, rmSync } from 'node:fs';
import { run } from './sides.js';

const COMMIT = '8ede4e0';
export const BEFORE = 'target/before';

if (!existsSync(`${BEFORE}/dist/index.html`)) {
  mkdirSync(BEFORE, { recursive: true });
  run('git', ['archive', '--output', `${BEFORE}.tar`, COMMIT]);
  run('tar', ['-xf', `${BEFORE}.tar`, '-C', BEFORE]);
  // Cargo would add these flags to the same ones in the folder above.
  rmSync(`${BEFORE}/.cargo`, { recursive: true });
  run('cargo', ['xtask', 'benchmark'], { cwd: BEFORE });
  cpSync(`${BEFORE}/bench/pkg`, `${BEFORE}/www/pkg`, { recursive: true });
  run('npx', ['vite', 'build', '--logLevel', 'error'], { cwd: BEFORE });
}
