// Installs what a fresh checkout lacks. With --browser, that includes what the tests need: the
// browsers, and the Python libraries that write their binary files and test the Python package.
// With --python, it includes only those libraries.
import { execSync } from 'node:child_process';
import { copyFileSync, existsSync, readFileSync, statSync } from 'node:fs';
import { findChromium } from './chromium.js';
import { findFirefox } from './firefox.js';
import { findWebKit } from './webkit.js';

/** @param {string} command */
const run = (command) => execSync(command, { stdio: 'inherit' });

async function installBrowsers() {
  const missing = [
    {
      name: /** @type {const} */ ('chromium'),
      debian: 'chromium-headless-shell',
      found: findChromium(),
    },
    { name: /** @type {const} */ ('firefox'), debian: 'firefox-esr', found: findFirefox() },
  ].filter(({ found }) => !found);
  const packages = [
    ...missing.map(({ debian }) => debian),
    ...(findWebKit() ? [] : ['webkit2gtk-driver', 'xvfb', 'xauth']),
  ];
  if (packages.length > 0 && process.getuid?.() === 0 && existsSync('/etc/debian_version')) {
    const install = 'DEBIAN_FRONTEND=noninteractive apt-get install -y -qq';
    run(`apt-get update -qq && ${install} ${packages.join(' ')}`);
    return;
  }
  const playwright = await import('playwright-core');
  for (const { name } of missing) {
    if (!existsSync(playwright[name].executablePath())) run(`npx playwright-core install ${name}`);
  }
}

function installPython() {
  const [wanted, present] = ['tests/data/requirements.txt', 'target/python/requirements.txt'];
  if (existsSync(present) && readFileSync(present).equals(readFileSync(wanted))) return;
  run('python3 -m venv target/python');
  run(`target/python/bin/pip install -q --no-compile --disable-pip-version-check -r ${wanted}`);
  copyFileSync(wanted, present);
}

const installed = 'node_modules/.package-lock.json';
if (!existsSync(installed) || statSync(installed).mtimeMs < statSync('package-lock.json').mtimeMs) {
  run('npm ci');
}
if (process.argv.includes('--browser')) await installBrowsers();
if (process.argv.includes('--browser') || process.argv.includes('--python')) installPython();
