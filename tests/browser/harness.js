// Serves the production build from a sub-path, with no special headers, and drives it in a browser.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import axe from 'axe-core';
import { preview } from 'vite';
import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import { launchChromium } from '../../scripts/chromium.js';
import { launchFirefox } from '../../scripts/firefox.js';

export const FIREFOX = process.env.TEST_BROWSER === 'firefox';

let server, browser, folder;
const errors = [];
/** What the page tried that its security policy forbids. */
export const violations = [];

beforeAll(async () => {
  const address = { host: '127.0.0.1', port: 0 };
  server = await preview({ base: '/some/path/', preview: address, logLevel: 'error' });
  browser = await (FIREFOX ? launchFirefox() : launchChromium());
  folder = mkdtempSync(join(tmpdir(), 'capacity-lab-'));
});

afterEach(async () => {
  await Promise.all(browser.contexts().map((context) => context.close()));
  expect([...errors.splice(0), ...violations.splice(0)]).toEqual([]);
});

afterAll(async () => {
  await browser.close();
  await server.close();
  rmSync(folder, { recursive: true });
});

export const COMMAND = join(process.env.CARGO_TARGET_DIR ?? 'target', 'debug', 'caplab');

export function caplab(...words) {
  return execFileSync(COMMAND, words, { encoding: 'utf8', maxBuffer: 1e9, stdio: 'pipe' });
}

export const scratch = (name) => join(folder, name);

export function saved(name, content) {
  writeFileSync(scratch(name), content);
  return scratch(name);
}

export const simulated = (name, words) => saved(name, caplab('simulate', ...words.split(' ')));

export const analyzed = (...words) => JSON.parse(caplab('analyze', '--json', ...words));

/** Runs in the page. */
function watch() {
  addEventListener('securitypolicyviolation', (event) =>
    console.log(`refused: ${event.effectiveDirective} ${event.blockedURI}`),
  );
  const create = URL.createObjectURL;
  URL.createObjectURL = (blob) => {
    const reader = new FileReader();
    reader.onload = () => (globalThis.lastSaved = reader.result.split(',')[1]);
    if (navigator.userAgent.includes('Firefox') && !blob.type.includes('javascript'))
      reader.readAsDataURL(blob);
    return create(blob);
  };
}

export const QUESTIONS = ['compute', 'limits', 'score', 'trust'];

export async function openLab({
  address,
  link = '',
  context,
  prepare,
  before,
  wait = !link.startsWith('#learn'),
  ...options
} = {}) {
  const usual = {
    viewport: { width: 1400, height: 900 },
    serviceWorkers: 'block',
    reducedMotion: 'reduce',
  };
  context ??= await browser.newContext({ ...usual, ...options });
  const page = await context.newPage();
  page.setDefaultTimeout(Number(process.env.PATIENCE ?? 60_000));
  page.on('pageerror', (error) => errors.push(error.message));
  page.on(
    'console',
    (line) => line.text().startsWith('refused: ') && violations.push(line.text().slice(9)),
  );
  await page.addInitScript(watch);
  if (prepare) await page.addInitScript(prepare);
  await before?.(page, new URL(server.resolvedUrls.local[0]));
  await page.goto((address ?? server.resolvedUrls.local[0]) + link);
  const total = page.getByTestId('total');
  const lab = {
    page,
    total: async () => parseFloat(await total.textContent()),
    state: () => total.getAttribute('data-state'),
    done: () => page.waitForSelector('[data-testid=total][data-state=done]'),
    ask: (question) => page.getByRole('tab', { name: question }).click(),
    pick: (paths) => page.setInputFiles('input[type=file]', paths),

    click: (name) => page.getByRole('button', { name, exact: true }).first().click(),

    async type(name, text) {
      const box = page.getByRole('textbox', { name, exact: true }).last();
      // Firefox reports a change only of what was typed.
      await (FIREFOX ? box.fill('').then(() => box.pressSequentially(text)) : box.fill(text));
      await page.keyboard.press('Enter');
    },

    /** Gives files to the picker that a button opens. */
    async choose(button, paths) {
      await page.evaluate(() =>
        addEventListener(
          'click',
          (event) => event.target.id === 'picker' && event.preventDefault(),
        ),
      );
      await lab.click(button);
      await page.setInputFiles('#picker', paths);
    },

    /** Waits until the result on show is that of these files. */
    async of(...names) {
      await page.locator('.source', { hasText: new RegExp(`^${names.join(', ')} ·`) }).waitFor();
      await lab.done();
      return lab.total();
    },

    /** Waits until the browser's storage has what is on show. */
    kept: () => page.waitForSelector('footer[data-kept=true]'),

    /** As the browser does it, with a copy of the session's storage. */
    async duplicate() {
      const session = await page.evaluate(() => ({ ...sessionStorage }));
      const copy = (other) =>
        other.addInitScript(
          (from) => sessionStorage.length || Object.assign(sessionStorage, from),
          session,
        );
      return openLab({ context, address: page.url(), before: copy, wait: false });
    },

    async drop(name, bytes) {
      const dataTransfer = await page.evaluateHandle(
        ([name, base64]) => {
          const transfer = new DataTransfer();
          transfer.items.add(
            new File([Uint8Array.from(atob(base64), (c) => c.charCodeAt(0))], name),
          );
          return transfer;
        },
        [name, Buffer.from(bytes).toString('base64')],
      );
      await page.dispatchEvent('body', 'dragover', { dataTransfer });
      await page.dispatchEvent('body', 'drop', { dataTransfer });
    },

    async enter(name, text) {
      await page.evaluate(() => (document.querySelector('details.analysis').open = true));
      await lab.type(name, text);
    },

    /** The text of the file that `act` saves. Firefox tells the tests nothing of downloads. */
    async saving(act, encoding = 'utf8') {
      if (FIREFOX) {
        await page.evaluate(() => (globalThis.lastSaved = undefined));
        await act();
        await page.waitForFunction(() => globalThis.lastSaved);
        return Buffer.from(await page.evaluate(() => globalThis.lastSaved), 'base64').toString(
          encoding,
        );
      }
      const [download] = await Promise.all([page.waitForEvent('download'), act()]);
      return readFileSync(await download.path(), encoding);
    },

    async report() {
      await lab.done();
      return JSON.parse(
        await lab.saving(() => page.getByRole('button', { name: 'Save report' }).click()),
      );
    },

    role: (column, role) =>
      page
        .getByRole('group', { name: `Role of ${column}`, exact: true })
        .getByRole('button', { name: role }),
  };
  if (wait) await lab.done();
  return lab;
}

/** What axe finds wrong with the page's accessibility. */
export async function faults(page) {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() =>
    globalThis.axe.run({ resultTypes: ['violations'] }),
  );
  return violations.flatMap(({ id, nodes }) =>
    nodes.map((node) => `${id}: ${node.html.slice(0, 150)}`),
  );
}

/** For each chart, the share of its pixels that are not background. */
export const inked = (page) =>
  page.locator('canvas:not(.at-work *)').evaluateAll((canvases) =>
    canvases.map((canvas) => {
      const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
      const pixels = new Uint32Array(data.buffer);
      return pixels.filter((pixel) => pixel !== pixels.at(-1)).length / pixels.length;
    }),
  );

/** Equal in structure and text, and in numbers up to the rounding that differs between platforms. */
export function expectAlike(ours, theirs, path = 'report') {
  if (typeof theirs === 'number') {
    // The terms' traces have three decimals.
    // The fit of filters is solved in single precision.
    const share = /whole|rest|projected|profiles|relaxation/.test(path) ? 2e-3 : 1e-4;
    const tolerance = path.includes('excerpt.terms') ? 2e-3 : share * Math.max(1, Math.abs(theirs));
    if (!(Math.abs(ours - theirs) <= tolerance)) expect(ours, path).toBe(theirs);
  } else if (typeof theirs === 'object' && theirs !== null) {
    expect(Object.keys(ours).sort(), path).toEqual(Object.keys(theirs).sort());
    for (const key of Object.keys(theirs)) expectAlike(ours[key], theirs[key], `${path}.${key}`);
  } else {
    expect(ours, path).toBe(theirs);
  }
}

/** What a simulation shares with a file of its series, which has roles to explain and cannot be run again. */
export const fromOneRun = (report) => ({
  ...report,
  ...{ source: 0, notes: 0, echo: 0, whole: 0, rest: 0, summary: 0, limit: 0, profiles: 0 },
  by_degree: report.by_degree.map((share) => ({ ...share, whole: 0 })),
  warnings: report.warnings.filter(({ code }) => code !== 'total-still-rising'),
});
