// The memory of Chromium's processes, as Linux counts it.
import { existsSync, readFileSync } from 'node:fs';

/**
 * The most that the largest process of a type has held, and how much of that is Chromium's own program.
 * @type {(page: import('playwright-core').Page, type: string) => Promise<{ peak: number, program: number } | undefined>}
 */
export async function peakOf(page, type) {
  const session = await page.context().browser()?.newBrowserCDPSession();
  const processes = (await session?.send('SystemInfo.getProcessInfo'))?.processInfo ?? [];
  /** @type {(file: string, field: string) => number} */
  const bytes = (file, field) =>
    1024 * Number(new RegExp(`${field}:\\s+(\\d+)`).exec(readFileSync(file, 'utf8'))?.[1]);
  const [largest] = processes
    .filter((process) => process.type === type)
    .map(({ id }) => `/proc/${id}/status`)
    .filter(existsSync)
    .map((file) => ({ peak: bytes(file, 'VmHWM'), program: bytes(file, 'RssFile') }))
    .sort((a, b) => b.peak - a.peak);
  return largest;
}
