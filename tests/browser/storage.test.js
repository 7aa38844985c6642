// Each file in storage/ is what a release left in a browser. Every later release must open it.
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { openLab, simulated } from './harness.js';

const KEPT = JSON.parse(readFileSync('tests/browser/storage/0.1.0.json', 'utf8'));

/** Runs in the page. Writes what is given, and returns what the storage then holds. */
async function useStorage(given) {
  const finished = (request) =>
    new Promise((resolve, reject) => {
      request.onsuccess = () => resolve(request.result);
      request.onerror = () => reject(request.error);
    });
  const opening = indexedDB.open('capacity-lab');
  opening.onupgradeneeded = () => opening.result.createObjectStore('results');
  const database = await finished(opening);
  const store = database.transaction('results', 'readwrite').objectStore('results');
  if (given) localStorage.setItem('capacity-lab', given.choices);
  for (const [key, value] of Object.entries(given?.results ?? {})) store.put(value, key);
  const [last, pinned] = await Promise.all(
    ['last', 'pinned'].map((key) => finished(store.get(key))),
  );
  database.close();
  return { choices: localStorage.getItem('capacity-lab'), results: { last, pinned } };
}

/** Opens the page in a browser that holds `kept`, which a tab without an engine has put there. */
async function openWith(kept) {
  const { page } = await openLab({ prepare: () => delete globalThis.WebAssembly, wait: false });
  await page.evaluate(useStorage, kept);
  return openLab({ context: page.context() });
}

test('the settings, the last result and the pinned one of release 0.1.0 come back', async () => {
  const { page, ...lab } = await openWith(KEPT);
  expect(await lab.report()).toMatchObject(JSON.parse(KEPT.results.last.report));
  await page.getByText('Pinned: Echo state network').waitFor();
  expect(await page.locator('html').getAttribute('data-theme')).toBe('dark');
  const { choices, results } = await page.evaluate(useStorage);
  const [now, before] = [choices, KEPT.choices].map((text) => JSON.parse(text));
  expect([{ ...now, link: before.link }, results]).toEqual([before, KEPT.results]);
  // A simulator may have gained parameters since.
  expect(now.link.split('&')).toEqual(expect.arrayContaining(before.link.split('&')));

  await lab.pick(simulated('kept.csv', 'esn --nodes 3 --steps 300'));
  await lab.role('x3', 'ignored').and(page.locator('[aria-pressed=true]')).waitFor();
  expect((await lab.report()).settings).toMatchObject({ states: ['x1', 'x2'], search: '1:2' });

  await page.getByRole('button', { name: 'Simulate' }).click();
  expect((await lab.report()).source).toMatchObject(JSON.parse(KEPT.results.pinned.report).source);
  await page.waitForSelector('[data-testid=sweep][data-state=done]');
});

test('a choice to keep nothing is still obeyed', async () => {
  const { page } = await openWith({ choices: 'off' });
  expect(await page.getByLabel('Keep my settings').isChecked()).toBe(false);
  await page.getByRole('button', { name: 'Pin to compare' }).click();
  await page.getByText('This result is pinned').waitFor();
  expect(await page.evaluate(useStorage)).toEqual({ choices: 'off', results: {} });
});

/** Runs in the page. */
async function fillStorage(text) {
  const { local, databases } = JSON.parse(text, (_, value) =>
    value?.blob ? new Blob([value.blob]) : value,
  );
  Object.assign(localStorage, local);
  for (const { name, store, entries } of databases) {
    const opening = indexedDB.open(name);
    opening.onupgradeneeded = () => {
      const made = opening.result.createObjectStore(store);
      for (const [key, value] of entries) made.put(value, key);
    };
    await new Promise((resolve) => (opening.onsuccess = resolve));
    opening.result.close();
  }
}

async function openStored(name) {
  const { page } = await openLab({ prepare: () => delete globalThis.WebAssembly, wait: false });
  await page.evaluate(
    fillStorage,
    String(gunzipSync(readFileSync(`tests/browser/storage/${name}.json.gz`))),
  );
  return openLab({ context: page.context() });
}

test('the studies of format 1 come back with their results and their recordings', async () => {
  const lab = await openStored('studies-1');
  const { page } = lab;
  const best = page.getByTestId('best');
  await page.getByText('Study: Taps').waitFor();
  await best.getByText(/is (3\.00|2\.99).* at bias 0.3/).waitFor();
  await page.getByText('Pinned: Echo state network').waitFor();
  expect((await lab.report()).settings.search).toBe('1:5');
  // Only the recordings can give a result under other settings.
  await lab.enter('Search', '1:1');
  await page.getByLabel('Open a point').selectOption({ index: 3 });
  await page.getByText('bias_0.3V.csv ·').waitFor();
  await expect.poll(async () => (await lab.report()).terms.length).toBe(1);
  await page.waitForSelector('[data-testid=sweep][data-state=done]');
  expect(await page.getByText(/earlier settings/).count()).toBe(0);
  await page.getByRole('button', { name: 'Simulate' }).click();
  await page.getByText('Study: Sizes').waitFor();
  await best.getByText('at Nodes 2').waitFor();
});
