// A long sitting, played at random. A model says what the page should have open, and the command what that gives.
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { analyzed, caplab, openLab, saved, scratch, simulated } from './harness.js';

const RUN = 'esn --nodes 3 --steps 500 --readout-noise 0.02';

function writeFiles() {
  simulated('run1.csv', RUN);
  simulated('run2.csv', `${RUN} --other-start`);
  simulated('other.csv', `${RUN} --seed 5 --gain 2`);
  simulated('tails.csv', `${RUN} --seed 6 --law pareto`);
  const lines = caplab('simulate', ...RUN.split(' '), '--seed=9')
    .trim()
    .split('\n');
  saved('input.csv', lines.map((line) => line.split(',')[0]).join('\n'));
  saved('nodes.csv', lines.map((line) => line.split(',').slice(1)).join('\n'));
  saved('bad.csv', '');
}

/** The files and the settings that the page says its result has, as the command takes them. */
async function claimed({ page }) {
  const source = await page.locator('.source').textContent();
  if (!source.includes('.csv')) return undefined;
  const labels = await page
    .locator('.in-force li')
    .evaluateAll((all) =>
      all.flatMap((one) => (one.title || one.firstChild.textContent).split('; ')),
    );
  const flag = (label) =>
    label === 'as recorded' ? '--as-recorded' : `--${label.replace(' ', '=')}`;
  return [...source.split(' ·')[0].split(', '), ...labels.map(flag)];
}

const settled = ({ page }) =>
  page.waitForSelector('[data-testid=total]:not([data-state=running])', { state: 'attached' });

async function press(lab, button) {
  if (await button.first().isVisible()) await button.first().click();
}

const named = (lab, name) => lab.page.getByRole('button', { name });
const NAMES = ['run1', 'run2', 'other', 'tails', 'input', 'nodes', 'bad'].map(
  (name) => `${name}.csv`,
);

const STEPS = {
  drop: (lab, file) => lab.drop(file, readFileSync(scratch(file))),
  add: async (lab, file) =>
    (await named(lab, 'Add a file').count()) && lab.choose('Add a file', scratch(file)),
  remove: (lab) => press(lab, lab.page.locator('.file li button')),
  accept: (lab) =>
    press(lab, lab.page.locator('.offers').getByRole('button', { name: /repeats|anyway/ })),
  cure: (lab) => press(lab, lab.page.locator('.findings .button')),
  role: (lab) => press(lab, lab.role('x2', 'ignored')),
  set: (lab, _, number) => lab.enter(['Washout', 'Shift'][number % 2], String(number)),
  unset: (lab) => press(lab, lab.page.locator('.in-force button')),
  async cancel(lab, file) {
    await STEPS.drop(lab, file);
    await lab.page.evaluate(() => document.querySelector('.progress.running button')?.click());
  },
  undo: (lab) => lab.page.getByRole('button', { name: 'Undo' }).dispatchEvent('click'),
  async reload(lab) {
    await lab.kept();
    await lab.page.reload();
  },
};

const step = fc.tuple(
  fc.constantFrom(...Object.keys(STEPS), 'drop', 'drop', 'drop', 'add', 'undo', 'duplicate'),
  fc.constantFrom(...NAMES),
  fc.integer({ min: 1, max: 4 }),
);

const SEED = Number(process.env.SITTING_SEED ?? 28);

test.each([0, 1, 2].map((turn) => SEED + turn))(
  'after every step of sitting %i the result is the command’s',
  async (seed) => {
    writeFiles();
    let lab = await openLab({ link: '#system=esn&nodes=2&steps=300' });
    await STEPS.drop(lab, 'run1.csv');
    await lab.of('run1.csv');
    const [played, totals] = [[], new Map()];
    for (const [name, ...given] of fc.sample(step, { seed, numRuns: 40, unbiased: true })) {
      played.push([name, ...given].join(' '));
      const before = await claimed(lab);
      if (name === 'duplicate') await lab.kept().then(async () => (lab = await lab.duplicate()));
      else await STEPS[name](lab, ...given);
      await settled(lab);
      const [words, story] = [await claimed(lab), played.join(', ')];
      if (['reload', 'duplicate'].includes(name) && (await lab.state()) === 'done' && before)
        expect(words, story).toEqual(before);
      if (name === 'drop' && /run|other|tails/.test(given[0]))
        expect(
          words?.filter((word) => !word.startsWith('--')),
          story,
        ).toEqual([given[0]]);
      if (!words || (await lab.state()) !== 'done') continue;
      const own = words.map((word) => (word.startsWith('--') ? word : scratch(word)));
      if (!totals.has(String(words))) totals.set(String(words), analyzed(...own).total);
      expect(
        Math.abs((await lab.total()) - totals.get(String(words))),
        `${story}: ${words}`,
      ).toBeLessThan(0.011);
    }
    expect(totals.size).toBeGreaterThan(3);
  },
  240_000,
);
