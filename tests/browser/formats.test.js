import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { analyzed, caplab, expectAlike, openLab, saved, simulated } from './harness.js';

const forms = (...paths) =>
  execFileSync('target/python/bin/python', ['tests/data/forms.py', ...paths]);

const cells = (words) =>
  caplab('simulate', ...words.split(' '))
    .trim()
    .split('\n')
    .map((line) => line.split(','));

const text = (rows, separator = ',') => rows.map((row) => row.join(separator)).join('\n');

const alerted = (lab, words) =>
  expect
    .poll(() => lab.page.getByRole('alert').allTextContents())
    .toEqual([expect.stringContaining(words)]);

test('binary files give the command’s report, and their reader is fetched once', async () => {
  const clean = simulated('clean.csv', 'esn --nodes 4 --steps 600');
  const path = (name) => join(dirname(clean), name);
  forms(clean, dirname(clean));
  const lab = await openLab();
  await lab.page.getByRole('button', { name: 'Your data' }).click();
  await lab.enter('Search', '1:6,2:2');
  const expected = (...words) => analyzed(...words, '--search', '1:6,2:2');
  const fetched = [];
  lab.page.context().on('request', (request) => fetched.push(request.url()));
  await lab.pick(clean);
  const { total } = await lab.report();

  const names = ['rows.npz', 'v7.mat', 'v73.mat', 'untidy.xlsx', 'numpy.txt.gz'];
  for (const files of [...names.map((name) => [name]), ['npy+states.npy', 'npy+input.npy']]) {
    await lab.pick(files.map(path));
    const report = await lab.report();
    expectAlike(report, expected(...files.map(path)));
    expect(report.total).toBeCloseTo(total, 4);
  }
  expect(fetched.filter((url) => /unpack.*wasm/.test(url))).toHaveLength(1);

  for (const name of ['v7.mat', 'untidy.xlsx', 'groups.h5']) {
    await lab.drop(`cut-${name}`, readFileSync(path(name)).subarray(0, 3000));
    await alerted(lab, `cut-${name}: The file is damaged`);
  }
  await lab.pick(path('arrays.npz'));
  await lab.done();
  await lab.page.getByText('How the file is read').click();
  await lab.page.getByText('Found: X, u, W, W_in, rho, note').waitFor();
  await lab.enter('Arrays', 'u,X');
  expectAlike(await lab.report(), expected(path('arrays.npz'), '--arrays', 'u,X'));

  const alone = await openLab({ address: pathToFileURL('dist/capacity-lab.html').href });
  await alone.pick(path('v7.mat'));
  expect((await alone.report()).states).toEqual(['X_1', 'X_2', 'X_3', 'X_4']);
});

test('an ambiguous file is settled on the page, also when it could not be read', async () => {
  const [, ...rows] = cells('esn1d --steps 500');
  const lab = await openLab();
  const asked = lab.page.locator('[data-asked=true]');

  const titled = saved('titled.txt', `drive voltage node\n${text(rows, ' ')}`);
  await lab.pick(titled);
  await alerted(lab, 'Line 1 has 3 names');
  expect(await asked.textContent()).toBe('Header line');
  expect(await lab.page.getByRole('alert').textContent()).toMatch(/^[^-]*see “Header line”[^-]*$/);
  expect(await lab.page.locator('[data-faulty=true]').textContent()).toBe('1 drive voltage node');
  await lab.enter('Header line', '0');
  expectAlike(await lab.report(), analyzed(titled, '--header', '0'));

  await lab.pick(saved('numbered.csv', `7,<b>7</b>,7\n1550,1551\n${text(rows)}`));
  await lab.done();
  if (!(await lab.page.getByLabel('Layout').isVisible())) {
    await lab.page.getByText('How the file is read').click();
  }
  await lab.page.getByRole('button', { name: '1550,1551' }).click();
  expect(await lab.report()).toMatchObject({
    inputs: ['1550'],
    source: { reading: { header: 2 } },
  });
  expect(await lab.page.locator('.first-lines b').count()).toBe(0);

  const counts = rows.map(([u, x]) => [u, Math.round(1000 + 300 * x).toLocaleString('en')]);
  const grouped = saved('grouped.csv', text([['input', 'count'], ...counts], ';'));
  await lab.pick(grouped);
  await alerted(lab, 'may separate thousands');
  await asked.getByRole('combobox').selectOption({ label: 'point: 1,234.5' });
  expectAlike(await lab.report(), analyzed(grouped, '--decimal', 'point'));
});

test('an input file and a state file are one recording, not a neural one, and gaps are counted', async () => {
  const rows = cells('esn --nodes 3 --steps 800').map((row, at) => [
    at ? at / 100 : 'time',
    ...row,
  ]);
  const input = saved('input.csv', text(rows.map((row) => row.slice(0, 2))));
  const kept = rows.filter((_, at) => at !== 300);
  const states = saved('states.csv', text(kept.map((row) => row.toSpliced(1, 1))));
  const lab = await openLab();
  await lab.pick([input, states]);
  expectAlike(await lab.report(), analyzed(input, states));
  expect(await lab.page.locator('.file').textContent()).toContain(
    '800 rows, 5 columns, 1 row with gaps',
  );
});

test('the first lines and the names are decoded alike, unasked or in a chosen encoding', async () => {
  const rows = text(cells('limit-cycle --steps 900 --hold 3').slice(1));
  const file = (name, head) => saved(name, Buffer.from(`${head}\n${rows}`, 'latin1'));
  const lab = await openLab();
  const first = () => lab.page.locator('.first-lines button').first().textContent();

  await lab.pick(file('western.csv', 'input,a [µV],b [µV]'));
  expect((await lab.report()).states[0]).toBe('a [µV]#1');
  expect(await lab.page.locator('[data-code=input-held]').textContent()).toMatch(/^[^-]*$/);
  await lab.page.getByText('How the file is read').click();
  await expect.poll(first).toBe('1 input,a [µV],b [µV]');

  const japanese = file('japanese.csv', 'input,\x93\x64\x88\xB3,b');
  await lab.pick(japanese);
  await lab.done();
  await lab.page.locator('[data-code=names-garbled]').waitFor();
  await lab.page.getByLabel('Encoding').selectOption({ label: 'Japanese' });
  await expect.poll(first).toBe('1 input,電圧,b');
  const report = await lab.report();
  expect([report.states[0], report.source.reading]).toEqual(['電圧#1', { encoding: 'shift_jis' }]);
});

test('a close call is a question, and what the tables were taken for can be changed', async () => {
  const [a, b] = [1, 2].map((seed) => cells(`esn1d --steps 600 --seed ${seed}`).slice(1));
  const [inputs, responses] = ['u.csv', 'y.csv'].map((name, column) =>
    saved(name, text(a.map((row, step) => [row[column], b[step][column]]))),
  );
  const lab = await openLab();
  await lab.pick([responses, inputs]);
  await alerted(lab, 'They may be 2 runs with one input each');
  await lab.page.getByRole('button', { name: 'as trials' }).click();
  expectAlike(await lab.report(), analyzed(responses, inputs, '--join', 'trials'));
  const panel = lab.page.locator('.arrangement');
  expect(await panel.locator('summary').textContent()).toContain('Separate trials');

  const [first, second] = ['pear.csv', 'fig.csv'].map((name, column) =>
    saved(name, text(a.map((row) => [row[1 - column]]))),
  );
  await lab.pick([first, second]);
  await lab.done();
  await panel.evaluate((details) => (details.open = true));
  await lab.page.getByLabel('Input table').selectOption('fig');
  expectAlike(await lab.report(), analyzed(first, second, '--drive', 'fig'));
  expect(await panel.locator('[data-holds=input]').textContent()).toBe('fig.csvinput');
});

test('a report that PowerShell saved as UTF-16 opens', async () => {
  const file = simulated('wide.csv', 'esn --nodes 3 --steps 600');
  const report = caplab('analyze', '--json', file);
  const lab = await openLab();
  await lab.drop('wide.json', Buffer.from(`\ufeff${report}`, 'utf16le'));
  await expect.poll(lab.total).toBeCloseTo(JSON.parse(report).total, 1);
});
