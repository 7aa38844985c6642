// Finds and starts the second browser of the tests.
import { findProgram } from './chromium.js';

/** @returns {string | undefined} The path in FIREFOX, or a browser that is already installed. */
export const findFirefox = () =>
  process.env.FIREFOX ??
  findProgram(['firefox-esr', 'firefox'], '/Applications/Firefox.app/Contents/MacOS/firefox');

/** @returns {Promise<import('playwright-core').Browser>} */
export async function launchFirefox() {
  const { firefox } = await import('playwright-core');
  const executablePath = findFirefox();
  // An ordinary Firefox is driven through WebDriver BiDi. From version 1.65, Playwright sends it a
  // command that it does not know, so package.json stays at 1.64.
  return firefox.launch(executablePath ? { executablePath, channel: 'moz-firefox' } : {});
}
