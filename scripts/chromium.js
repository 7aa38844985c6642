// Finds and starts the browser for the tests and the benchmark.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

/**
 * @param {string[]} names To look for on the path.
 * @param {string} onMac Where macOS keeps it.
 */
export function findProgram(names, onMac) {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const places = names.flatMap((name) => folders.map((folder) => join(folder, name)));
  return [...places, onMac].find((place) => existsSync(place));
}

/** @returns {string | undefined} The path in CHROMIUM, or a browser that is already installed. */
export const findChromium = () =>
  process.env.CHROMIUM ??
  findProgram(
    // The first has no window of its own, and so opens a page in half the time.
    ['chromium-headless-shell', 'chromium', 'chromium-browser', 'google-chrome'],
    '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  );

const options = () => ({ executablePath: findChromium(), args: ['--disable-quic'] });

/** @returns {Promise<import('playwright-core').Browser>} */
export async function launchChromium() {
  return (await import('playwright-core')).chromium.launch(options());
}

/**
 * With a fresh profile on the disk, as a user has. Otherwise the browser's storage is in its memory.
 * @type {(more: import('playwright-core').BrowserContextOptions) => Promise<import('playwright-core').BrowserContext>}
 */
export async function launchProfile(more) {
  const { chromium } = await import('playwright-core');
  return chromium.launchPersistentContext('', { ...options(), ...more });
}
