// Opens the production build in a Chromium tab.
import { preview } from 'vite';
import { launchProfile } from '../scripts/chromium.js';

export const DONE = '[data-testid=total][data-state=done]';

/**
 * @template Result
 * @param {(page: import('playwright-core').Page, address: string) => Promise<Result>} use
 * @returns {Promise<Result>}
 */
export async function inTab(use) {
  const server = await preview({
    preview: { host: '127.0.0.1', port: 0 },
    logLevel: 'error',
  });
  // The offline copy is fetched later in the background, and no view waits for it.
  const viewport = { width: 1400, height: 900 };
  const browser = await launchProfile({ viewport, serviceWorkers: 'block' });
  try {
    return await use(await browser.newPage(), server.resolvedUrls?.local[0] ?? '');
  } finally {
    await browser.close();
    await server.close();
  }
}

/**
 * The end of the address that runs a job.
 * @type {(job: import('./jobs.js').Job) => string}
 */
export function link({ simulation: { system, parameters }, settings }) {
  const named = Object.entries(settings).map(([name, value]) => [`analysis.${name}`, value]);
  const entries = [...Object.entries({ system, ...parameters }), ...named];
  return `#${entries.map((entry) => entry.join('=')).join('&')}`;
}
