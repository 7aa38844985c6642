import { mkdirSync, readFileSync } from 'node:fs';
import { crc32, inflateSync } from 'node:zlib';
import { expect, test } from 'vitest';
import {
  analyzed,
  caplab,
  expectAlike,
  faults,
  FIREFOX,
  openLab,
  saved,
  scratch,
} from './harness.js';

const SMALL = '#system=esn&nodes=3&activation=linear&steps=1000&analysis.search=1:10';
const EXAMPLE = 'tests/data/studies/format-1.json';

const uniform = (seed) => () => ((seed = (seed * 48271) % 2147483647) / 2147483647) * 2 - 1;
const INPUT = Array.from({ length: 1500 }, uniform(12345));
const noise = uniform(999);

/** Delayed inputs, each with noise of this share of its variance: a whole capacity of taps / (1 + share). */
function recording(name, taps, share, hasInput = true) {
  const delays = Array.from({ length: taps }, (_, tap) => tap + 1);
  const row = (u, t) => [u, ...delays.map((d) => (INPUT[t - d] ?? 0) + Math.sqrt(share) * noise())];
  const rows = [['input', ...delays.map((d) => `x${d}`)], ...INPUT.map(row)];
  return saved(name, rows.map((cells) => cells.slice(hasInput ? 0 : 1).join()).join('\n'));
}

const scan = (folder = '', hasInput = true) =>
  [10, 2].flatMap((taps) =>
    [0.5, 0.25, 1].flatMap((share) =>
      [1, 2].map((rep) =>
        recording(`${folder}taps_${taps}_noise_${share}_rep${rep}.csv`, taps, share, hasInput),
      ),
    ),
  );

/** Runs in the page: lists the jobs of the study. */
function prepare() {
  const post = Worker.prototype.postMessage;
  globalThis.jobs = [];
  Worker.prototype.postMessage = function (message, ...rest) {
    if (message.job?.saved)
      globalThis.jobs.push(message.job.source.files?.[0].name ?? 'simulation');
    post.call(this, message, ...rest);
  };
}

async function openStudy(options) {
  const lab = await openLab({ link: SMALL, prepare, ...options });
  const { page } = lab;
  const card = page.getByTestId('sweep');
  if (options?.link === undefined) {
    await page.getByRole('button', { name: 'Your data' }).click();
    await lab.enter('Search', '1:10');
  }
  const study = {
    ...lab,
    card,
    jobs: () => page.evaluate(() => globalThis.jobs.splice(0)),
    finished: () => page.waitForSelector('[data-testid=sweep][data-state=done][data-kept=true]'),
    best: (text) => page.getByTestId('best').getByText(text).waitFor(),
    points: async () =>
      (await page.getByLabel('Open a point').locator('option').allTextContents()).slice(1),
    async save(item) {
      await card.locator('header .menu summary').click();
      return lab.saving(() => card.getByText(item).click());
    },
    async reload() {
      await study.finished();
      await page.reload();
      await study.finished();
    },
  };
  return study;
}

async function rowsOf(study) {
  await study.finished();
  const [head, ...rows] = (await study.save('Save sweep'))
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  return rows.map((row) => Object.fromEntries(row.map((cell, at) => [head[at], cell])));
}

function expectTruth(rows, count = 6) {
  expect(rows).toHaveLength(count);
  for (const { taps, noise, whole } of rows)
    expect(Math.abs(whole / taps - 1 / (1 + Number(noise)))).toBeLessThan(0.04);
}

test('a scan becomes a heat map, outlasts a reload, gains a file and is saved as a PDF', async () => {
  const study = await openStudy();
  const { page, card } = study;
  await study.pick(scan());
  await study.finished();
  await study.best('at taps 10, noise 0.25. That point is ahead of all others');
  expectTruth(await rowsOf(study));
  const map = card.getByRole('img', { name: 'Whole capacity against noise and taps' });
  const { width, height } = await map.boundingBox();
  await map.click({ position: { x: 0.13 * width, y: 0.25 * height } });
  await page.getByText('taps_10_noise_0.25_rep1.csv, taps_10_noise_0.25_rep2.csv ·').waitFor();
  expect(await page.getByLabel('Open a point').locator(':checked').textContent()).toBe(
    'taps 10, noise 0.25',
  );
  expect(await faults(page)).toEqual([]);

  await study.reload();
  await study.drop('taps_10_noise_0.05_rep1.csv', readFileSync(recording('new.csv', 10, 0.05)));
  await study.best('at taps 10, noise 0.05');
  expectTruth(await rowsOf(study), 7);
  expect(await study.jobs()).toEqual(['taps_10_noise_0.05_rep1.csv']);

  const add = async (plot) => {
    await plot.locator('.menu.icon summary').click();
    await plot.getByText('Add to the figure').click();
  };
  await add(card);
  await study.click('Plot');
  await add(card);
  await add(page.locator('.plot.memory').first());
  await study.click('Figure: 3 panels');
  await study.type('Title of (c)', 'Memory of ζ(t)');
  await page.getByRole('dialog').getByLabel('taps 2').fill('#123456');
  expect(await faults(page)).toEqual([]);
  const svg = await study.saving(() => study.click('Save SVG'));
  for (const text of ['width="86mm"', '(a)', '(b)', '(c) Memory of ζ(t)', '#123456'])
    expect(svg).toContain(text);

  await page.reload();
  await study.finished();
  await card.getByRole('img', { name: /^Whole capacity against (noise|taps)$/ }).waitFor();
  await study.click('Figure: 3 panels');
  expect(await study.saving(() => study.click('Save SVG'))).toBe(svg);

  const fetched = () =>
    page.evaluate(() =>
      performance.getEntriesByType('resource').some(({ name }) => name.includes('press')),
    );
  expect(await fetched()).toBe(false);
  const pdf = await study.saving(() => study.click('Save PDF'), 'latin1');
  expect(await fetched()).toBe(true);
  expect((/MediaBox\s*\[0 0 ([\d.]+)/.exec(pdf)[1] / 72) * 25.4).toBeCloseTo(86, 2);
  expect(pdf).toContain('/FontFile2');
  const streams = [...pdf.matchAll(/FlateDecode[^>]*>>\s*stream\n(.*?)\nendstream/gs)];
  const content = streams
    .map(([, bytes]) => inflateSync(Buffer.from(bytes, 'latin1')).toString('latin1'))
    .join();
  const sizes = [...content.matchAll(/q (\S+) (\S+) \S+ \S+ \S+ \S+ cm[^Q]*? (\S+) Tf/g)].map(
    ([, a, b, size]) => Math.hypot(a, b) * size,
  );
  expect(sizes.length).toBeGreaterThan(40);
  for (const size of sizes) expect(size).toBeCloseTo(8, 2);

  await study.type('Title of (a)', '温度 (K)');
  const second = await study.saving(() => study.click('Save PDF'), 'latin1');
  expect([pdf, second].map((file) => /Subtype\s*\/Image/.test(file))).toEqual([false, true]);

  const bytes = Buffer.from(await study.saving(() => study.click('Save PNG'), 'latin1'), 'latin1');
  const chunk = bytes.subarray(bytes.indexOf('pHYs')).subarray(0, 17);
  expect([chunk.readUInt32BE(4) * 0.0254, chunk.readUInt32BE(13)]).toEqual([
    expect.closeTo(600, 1),
    crc32(chunk.subarray(0, 13)),
  ]);
  await study.type(
    'Title of (a)',
    'A title that goes on and on, far beyond the width of one column of a journal',
  );
  await page
    .getByRole('dialog')
    .getByText(/no room for the whole of .*A title that/)
    .waitFor();
});

// Firefox cannot be told to pick a folder.
test.skipIf(FIREFOX)(
  'a folder with a shared input and a list is edited, saved, and opened by the command',
  async () => {
    mkdirSync(scratch('tuesday'));
    const shares = { a: 1, b: 0.25, c: 0.5 };
    for (const [name, share] of Object.entries(shares))
      recording(`tuesday/${name}.csv`, 4, share, false);
    saved('tuesday/input.txt', INPUT.join('\n'));
    saved('tuesday/log.csv', 'file;taps;level\na.csv;4;1\nb.csv;4;0,25\nc.csv;4;7\nd.csv;4;2\n');
    const study = await openStudy();
    await study.choose('a folder', scratch('tuesday'));
    await study.card.getByText('lacks: d.csv').waitFor();
    await study.finished();
    await study.jobs();
    await study.click('Files and parameters');
    expect(await faults(study.page)).toEqual([]);
    await study.type('level of tuesday/c.csv', '0.5');
    await study.type('Name of level', 'noise');
    await study.click('Close');
    expect(await study.points()).toEqual(['noise 0.25', 'noise 0.5', 'noise 1']);
    const rows = await rowsOf(study);
    expectTruth(rows, 3);
    expect(await study.jobs()).toEqual([]);

    const file = saved('tuesday.json', await study.save('Save study'));
    expect(caplab('study', file)).toContain('at noise 0.25');
    const elsewhere = await openStudy();
    await elsewhere.pick(file);
    await elsewhere.page.getByText('Study: tuesday').waitFor();
    expect(await rowsOf(elsewhere)).toEqual(rows);
    await elsewhere.choose('Add a folder', scratch('tuesday'));
    await elsewhere.page.getByText('went into the study').waitFor();
    expect(await rowsOf(elsewhere)).toEqual(rows);
    expect(await elsewhere.jobs()).toEqual([]);
  },
);

test('with its recordings an interrupted study resumes, and without them it says what is out of date', async () => {
  const study = await openStudy();
  const { page, card } = study;
  await study.pick(scan());
  await study.finished();
  await study.type('Name of the study', 'First');
  await study.reload();
  await study.enter('Search', '1:3');
  await card.getByText('At 6 points the result is that of earlier settings').waitFor();
  await study.enter('Search', '1:10');
  await expect.poll(() => card.getByRole('alert').count()).toBe(0);

  await study.click('Close the study');
  await study.pick(scan());
  await page.getByText('Study: taps × noise').waitFor();
  await page.getByLabel('Keep the recordings').check();
  await study.finished();
  await study.enter('Search', '1:100,2:60,3:20');
  await card.getByText(/^[1-5] of 6$/).waitFor();
  await card.getByRole('button', { name: 'Stop' }).click();
  await page.waitForSelector('[data-state=stopped][data-kept=true]');
  const done = parseInt(await card.getByText(/of 6$/).textContent());
  await page.reload();
  expectTruth(await rowsOf(study));
  expect(await study.jobs()).toHaveLength(6 - done);

  await page.locator('details.studies summary').click();
  await study.click('First');
  await page.getByText('Study: First').waitFor();
  expectTruth(await rowsOf(study));
  expect([await study.jobs(), await card.getByRole('alert').count()]).toEqual([[], 0]);
});

test('another recording leaves the study, which goes on when its files come again', async () => {
  const study = await openStudy();
  const files = scan();
  await study.pick(files);
  await study.finished();
  await study.role('x1', 'ignored').click();
  await study.finished();
  const other = recording('other.csv', 3, 0.1);
  await study.pick(other);
  await study.page.getByText('other.csv ·').waitFor();
  expect([(await study.report()).rank, await study.card.count()]).toEqual([3, 0]);
  await study.jobs();
  await study.pick([...files, recording('taps_3_noise_1_rep1.csv', 3, 1)]);
  await study.page.getByText('went into the study').waitFor();
  expect((await rowsOf(study)).map(({ rank }) => Number(rank))).toEqual([1, 1, 1, 2, 9, 9, 9]);
  expect(await study.jobs()).toEqual(['taps_3_noise_1_rep1.csv']);
});

test('saved reports, the command’s sweep and the saved example open as studies', async () => {
  const study = await openStudy();
  const files = scan();
  await study.pick(
    saved('sweep.json', caplab('sweep', 'files', '--group', '--json', '--search=1:10', ...files)),
  );
  expectTruth(await rowsOf(study));
  const reports = [0, 2, 4].map((at) =>
    saved(
      `report (${at}).json`,
      JSON.stringify(analyzed('--search=1:10', files[at], files[at + 1])),
    ),
  );
  await study.pick(reports);
  await study.page.getByText('Study: 3 saved results').waitFor();
  expectTruth(await rowsOf(study), 3);

  await study.pick(EXAMPLE);
  await study.best('is 2.000');
  await study.page.getByLabel('Open a point').selectOption('taps 2');
  await study.page.getByText('taps_2.csv ·').waitFor();
  expectAlike(await study.report(), JSON.parse(readFileSync(EXAMPLE)).points[1].reports[0]);
  expect(await study.jobs()).toEqual([]);
  await study.drop('newer.json', '{"format":2,"axis":"File","points":[]}');
  await study.page.getByRole('alert').getByText('newer.json: It is a study of format 2').waitFor();
  await study.best('is 2.000');
});

test('a simulator is swept across two parameters, and only new values are computed', async () => {
  const study = await openStudy({
    link: `${SMALL}&vary=nodes&values=1,2&across=spectral-radius&across_values=0.1,0.2`,
  });
  await study.best(/is 2\.00.* It cannot be told from Nodes 2, Spectral radius ρ 0\.[12]\./);
  await study.card.getByRole('img', { name: 'against Nodes and Spectral radius' }).waitFor();
  await study.type('Keep as', 'Sizes');
  await study.reload();
  await study.type('Values', '1,2,3');
  await study.best('at Nodes 3');
  await study.finished();
  expect(await study.jobs()).toHaveLength(2);
  const file = saved('sizes.json', await study.save('Save study'));
  await study.type('Values', '5');
  await study.page.getByText('Sweep: Nodes').waitFor();
  await study.page.locator('details.studies summary').click();
  await study.click('Sizes');
  await study.best('at Nodes 3');

  const elsewhere = await openStudy();
  await elsewhere.pick(file);
  await elsewhere.best('at Nodes 3');
  expect([(await elsewhere.points()).length, await elsewhere.jobs()]).toEqual([6, []]);
});

test.skipIf(FIREFOX)('full storage says so, and loses nothing that it had', async () => {
  // Chromium goes by the quota that it found at the page's first write.
  const before = async (page, { origin }) => {
    const session = await page.context().newCDPSession(page);
    await session.send('Storage.overrideQuotaForOrigin', { origin, quotaSize: 2e6 });
  };
  const study = await openStudy({ before });
  const { page } = study;
  await study.pick(scan());
  const rows = await rowsOf(study);
  await page.getByLabel('Keep the recordings').check();
  await study.card.getByText('storage is full, so the recordings are not kept').waitFor();
  await page.getByLabel('Keep the recordings').uncheck();
  await study.finished();
  await study.choose(
    'Add files',
    [150, 160, 170].map((taps) => recording(`taps_${taps}_noise_1.csv`, taps, 1)),
  );
  await study.card.getByText('storage is full, so the newest changes').waitFor();
  expect(await rowsOf(study)).toHaveLength(9);
  await study.reload();
  expect((await rowsOf(study)).slice(0, 6).map(({ whole }) => whole)).toEqual(
    rows.map(({ whole }) => whole),
  );
});

test('with storage off, a study can be opened again until the tab is closed', async () => {
  const study = await openStudy();
  await study.page.getByLabel('Keep my settings').uncheck();
  await study.pick([0.1, 1].map((share) => recording(`noise_${share}.csv`, 3, share)));
  const rows = await rowsOf(study);
  await study.drop('empty.csv', '');
  await study.page.getByRole('alert').getByText('empty.csv').waitFor();
  await study.page.locator('details.studies summary').click();
  await study.click('noise');
  expect(await rowsOf(study)).toEqual(rows);
  await study.page.reload();
  await study.page.getByText('none kept').waitFor();
});

test('two tabs that change one study do not overwrite each other', async () => {
  const first = await openStudy();
  await first.pick(EXAMPLE);
  await first.best('is 2.000');
  await first.finished();
  const second = await openStudy({ context: first.page.context(), link: '' });
  await second.finished();
  await first.type('Name of the study', 'One');
  await first.finished();
  await second.type('Name of the study', 'Two');
  await second.page.getByText('goes on as a copy').waitFor();
  await second.reload();
  const names = await second.page.locator('.studies li > :first-child').allTextContents();
  expect(names).toEqual(expect.arrayContaining(['One', 'Two (copy)']));
});

test('two points are compared, with their task and their scores', async () => {
  const study = await openStudy();
  const { page } = study;
  await study.pick([0.1, 1].map((share) => recording(`noise_${share}.csv`, 3, share)));
  await page.getByText('noise_0.1.csv ·').waitFor();
  await page.locator('details.task summary').click();
  await page.getByRole('combobox', { name: 'Train for' }).selectOption('a delayed input');
  await study.type('Steps ago', '2');
  await study.finished();
  await study.done();
  await study.click('Pin to compare');
  await page.getByLabel('Open a point').selectOption('noise 1');
  await page
    .getByTestId('comparison')
    .getByText(/NRMSE is 0\.[67]\d+ against 0\.[23]\d+ pinned: worse/)
    .waitFor();
  await study.ask('score');
  await page
    .getByRole('table', { name: 'Scores' })
    .getByText(/^worse \(0\./)
    .first()
    .waitFor();
  await page.getByRole('combobox', { name: 'Best by' }).selectOption('Task error (NRMSE)');
  await study.best(/lowest task error.* at noise 0\.1\./);
});

test('a study asks before it replaces or mixes, counts nothing twice, and can lose a file', async () => {
  const study = await openStudy();
  const { page, card } = study;
  const named = (device, taps) => `device${device}_bias_0.${taps}V.csv`;
  await study.pick([1, 2, 3].map((taps) => recording(named(1, taps), taps, 0.01)));
  await study.finished();
  const ranks = async () => (await rowsOf(study)).map(({ rank }) => Number(rank));
  expect(await ranks()).toEqual([1, 2, 3]);

  await study.choose('Add files', saved(named(1, 9), readFileSync(scratch(named(1, 2)))));
  await card.getByText(`already has ${named(1, 9)} as ${named(1, 2)}`).waitFor();
  expect(await ranks()).toEqual([1, 2, 3]);

  mkdirSync(scratch('again'));
  const again = recording(`again/${named(1, 3)}`, 5, 0.01);
  await study.choose('Add files', again);
  await page.getByRole('dialog').getByText(named(1, 3)).waitFor();
  await study.click('Close');
  expect(await ranks()).toEqual([1, 2, 3]);
  await study.choose('Add files', again);
  await study.click('Replace');
  await expect.poll(ranks).toEqual([1, 2, 5]);
  await study.jobs();
  await study.click('Undo');
  expect([await ranks(), await study.jobs()]).toEqual([[1, 2, 3], []]);

  await study.click('Files and parameters');
  await study.type('Name of bias', 'device');
  await page.getByText('Another parameter has this name').waitFor();
  await study.click(`Remove ${named(1, 1)}`);
  await study.click('Close');
  expect(await ranks()).toEqual([2, 3]);

  await study.pick([4, 6].map((taps) => recording(named(2, taps), taps, 0.01)));
  await study.click('Start a new study');
  await expect.poll(ranks).toEqual([4, 6]);
  await study.click('Undo');
  expect(await ranks()).toEqual([2, 3]);

  await card.getByRole('button', { name: 'Plot' }).click();
  await page.getByRole('combobox', { name: 'Show' }).selectOption('Memory (degree 1)');
  await study.reload();
  await study.best('The highest memory (degree 1)');
});
