// Installs what a fresh checkout lacks. With --browser, that includes what the tests need:
// Chromium, and the Python libraries that write their binary files.
import { execSync } from 'node:child_process';
import { copyFileSync, existsSync, readFileSync, statSync } from 'node:fs';
import { findChromium } from './chromium.js';

/** @param {string} command */
const run = (command) => execSync(command, { stdio: 'inherit' });

const installed = 'node_modules/.package-lock.json';
if (!existsSync(installed) || statSync(installed).mtimeMs < statSync('package-lock.json').mtimeMs) {
  run('npm ci');
}

if (process.argv.includes('--browser') && !findChromium()) {
  if (process.getuid?.() === 0 && existsSync('/etc/debian_version')) {
    run('apt-get update -qq && DEBIAN_FRONTEND=noninteractive apt-get install -y -qq chromium');
  } else {
    const { chromium } = await import('playwright-core');
    if (!existsSync(chromium.executablePath())) run('npx playwright-core install chromium');
  }
}

const [wanted, present] = ['tests/data/requirements.txt', 'target/python/requirements.txt'];
if (
  process.argv.includes('--browser') &&
  !(existsSync(present) && readFileSync(present).equals(readFileSync(wanted)))
) {
  run('python3 -m venv target/python');
  run(`target/python/bin/pip install -q --no-compile --disable-pip-version-check -r ${wanted}`);
  copyFileSync(wanted, present);
}
