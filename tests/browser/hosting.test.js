import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { openLab, saved, scratch, simulated, violations } from './harness.js';

const TYPES = { html: 'text/html', js: 'text/javascript', css: 'text/css', svg: 'image/svg+xml' };

/** The barest static host, which does not know WebAssembly's type and allows no HTTP caching. */
async function host(folder) {
  const asked = [];
  const server = createServer((request, reply) => {
    const path =
      new URL(request.url, 'http://host').pathname.replace('/deep/down/', '') || 'index.html';
    asked.push(path);
    try {
      const headers = {
        'content-type': TYPES[path.split('.').pop()] ?? 'text/plain',
        'cache-control': 'no-store',
        'access-control-allow-origin': '*',
      };
      const body = readFileSync(join(folder, path));
      reply.writeHead(200, headers).end(body);
    } catch {
      reply.writeHead(404).end();
    }
  });
  await new Promise((ready) => server.listen(0, '127.0.0.1', ready));
  const stop = () => server.close().closeAllConnections();
  onTestFinished(stop);
  return { address: `http://127.0.0.1:${server.address().port}/deep/down/`, asked, stop };
}

test('neither the page nor its workers can reach another origin', async () => {
  const other = await host('dist');
  const { page } = await openLab();
  const attempt = (address) =>
    fetch(address).then(
      () => 'reached',
      () => 'refused',
    );
  for (const place of [page, ...page.workers()])
    expect(await place.evaluate(attempt, other.address)).toBe('refused');
  expect([page.workers().length > 0, other.asked]).toEqual([true, []]);
  await expect.poll(() => violations.splice(0)).toEqual([`connect-src ${other.address}`]);
});

test('the first view is under 1.4 MB, and the reader of files comes with its first use', async () => {
  const site = await host('dist');
  const lab = await openLab({ address: site.address });
  const { page } = lab;
  await page.locator('.plot.memory canvas').waitFor();
  const sizes = [...new Set(site.asked)].map(
    (file) => gzipSync(readFileSync(`dist/${file}`)).length,
  );
  expect(sizes.reduce((sum, size) => sum + size)).toBeLessThan(1_400_000);
  expect(site.asked.filter((file) => /unpack_bg|press_bg/.test(file))).toEqual([]);

  await lab.pick(simulated('three.csv', 'esn --nodes 3'));
  await expect.poll(lab.total).toBe(3);
});

test('the one file is saved under its name, and opens without a connection', async () => {
  const site = await host('dist');
  const { page } = await openLab({ address: site.address });
  const link = page.getByRole('link', { name: 'download it as one file' });
  const [download] = await Promise.all([page.waitForEvent('download'), link.click()]);
  expect(download.suggestedFilename()).toBe('capacity-lab.html');
  await download.saveAs(scratch('capacity-lab.html'));

  site.stop();
  await link.click();
  await page.getByRole('status').getByText('needs a connection').waitFor();
  const address = pathToFileURL(scratch('capacity-lab.html')).href;
  expect(await (await openLab({ address, offline: true })).total()).toBeGreaterThan(29);
});

test('it works offline after one visit, and switches to a new release when asked', async () => {
  const folder = scratch('site');
  cpSync('dist', folder, { recursive: true });
  const site = await host(folder);
  const first = await openLab({ address: site.address, serviceWorkers: 'allow' });
  await first.page.getByText('works offline').waitFor();

  for (const [file, from, to] of [
    ['index.html', '<title>', '<title>New '],
    ['sw.js', /(index\.html",revision:")/, '$1new'],
  ]) {
    writeFileSync(join(folder, file), readFileSync(join(folder, file), 'utf8').replace(from, to));
  }
  await first.page.reload();
  await first.done();
  expect(await first.page.title()).toBe('Capacity Lab');
  await first.page.getByRole('button', { name: 'Reload to update' }).click();
  await expect.poll(() => first.page.title().catch(String)).toBe('New Capacity Lab');

  site.stop();
  const lab = await openLab({ address: site.address, context: first.page.context() });
  await lab.pick(
    saved('two.csv.gz', gzipSync(readFileSync(simulated('two.csv', 'esn --nodes 2')))),
  );
  await expect.poll(lab.total).toBe(2);
  await lab.page.evaluate(() => (location.hash = '#learn=dynamics'));
  await lab.page.getByText('it lasts').waitFor();
});

test('a browser that cannot run it is told so', async () => {
  for (const [options, words] of [
    [{ prepare: () => delete globalThis.WebAssembly }, 'This browser cannot run Capacity Lab'],
    [
      { prepare: () => (WebAssembly.validate = () => false) },
      'This browser cannot run Capacity Lab',
    ],
    [{ javaScriptEnabled: false }, 'needs JavaScript and WebAssembly'],
  ]) {
    const { page } = await openLab({ ...options, wait: false });
    await expect.poll(() => page.locator('main').innerText()).toContain(words);
    expect(await page.locator('main').innerText()).toContain('Firefox 114');
  }
});
