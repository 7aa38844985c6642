// Runs every test. Linking leaves a core idle, so the page is built beside the Rust tests.
import { spawn } from 'node:child_process';

/** @param {string} command @returns {Promise<void>} */
function run(command) {
  return new Promise((resolve, reject) => {
    spawn(command, { shell: true, stdio: 'inherit' }).on('exit', (code) => {
      if (code === 0) resolve();
      else reject(new Error(`Failed: ${command}`));
    });
  });
}

await run('node scripts/setup.js');
const tools = run('node scripts/setup.js --browser');
const outcomes = await Promise.allSettled([
  Promise.all([tools, run('cargo test --no-run')]).then(() => run('cargo test')),
  run('npm run build').then(() => run('cargo test --package xtask --profile tool')),
]);
for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
await run('npx vitest run');
