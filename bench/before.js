// Builds the release that the targets of `reach.js` are measured against, in a folder of its own.
import { cpSync, existsSync } from 'node:fs';
import { run, unpack } from './sides.js';

const COMMIT = '8ede4e0';
export const BEFORE = 'target/before';

if (!existsSync(`${BEFORE}/dist/index.html`)) {
  unpack(COMMIT, BEFORE);
  run('cargo', ['xtask', 'benchmark'], { cwd: BEFORE });
  cpSync(`${BEFORE}/bench/pkg`, `${BEFORE}/www/pkg`, { recursive: true });
  run('npx', ['vite', 'build', '--logLevel', 'error'], { cwd: BEFORE });
}
