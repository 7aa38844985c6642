// Runs every test. Linking leaves a core idle, so the page is built beside the Rust tests.
import { execSync, spawn } from 'node:child_process';

/** @param {string} command @returns {Promise<void>} */
function run(command) {
  return new Promise((resolve, reject) => {
    spawn(command, { shell: true, stdio: 'inherit' }).on('exit', (code) => {
      if (code === 0) resolve();
      else reject(new Error(`Failed: ${command}`));
    });
  });
}

// Cargo settles its libraries' features for the packages that it is given, so naming the same ones
// each time lets the Python module share the tests' build.
const { packages, workspace_default_members: usual } = JSON.parse(
  execSync('cargo metadata --no-deps --format-version 1', { encoding: 'utf8' }),
);
const CRATES = /** @type {{ id: string, name: string }[]} */ (packages)
  .filter(({ id, name }) => usual.includes(id) || name === 'capacity-lab-python')
  .map(({ name }) => `-p ${name}`)
  .join(' ');

async function testNative() {
  await Promise.all([
    run('node scripts/setup.js --browser'),
    run(`cargo build ${CRATES} --lib --tests`),
  ]);
  await Promise.all([run(`cargo test ${CRATES}`), run('target/python/bin/pytest')]);
}

await run('node scripts/setup.js');
const outcomes = await Promise.allSettled([
  testNative(),
  run('npm run build').then(() => run('cargo test --package xtask --profile tool')),
]);
for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
await run('npx vitest run');
