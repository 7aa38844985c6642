import { expect, test } from 'vitest';
import { faults, openLab, saved, simulated } from './harness.js';
import { figureDone, openLesson, set } from './lesson.js';

const echo = async (page) => Number((await page.getByTestId('echo').textContent()).split(' ')[1]);
const press = (page, name) => page.getByRole('button', { name, exact: true }).press('Enter');
const picture = (page) =>
  page
    .locator('.at-work canvas')
    .nth(1)
    .evaluate((canvas) => canvas.toDataURL());

async function steps(page, count) {
  const sizes = [];
  for (let step = 0; step < count; step++) {
    await press(page, 'Step');
    sizes.push(await echo(page));
  }
  return sizes;
}

test('the echo of a poke fades as the equation says', async () => {
  const { page } = await openLab({
    link: `#system=equations&model=${encodeURIComponent('next x = 0.7*x + u')}`,
  });
  await page.getByText('The readout follows').waitFor();
  await press(page, 'Poke');
  const sizes = [await echo(page), ...(await steps(page, 5))];
  expect(sizes[0]).toBeGreaterThan(0.5);
  sizes.forEach((size, step) => expect(size / sizes[0]).toBeCloseTo(0.7 ** step, 2));
  // The share of the last input in such a state is 1 − 0.7².
  await page
    .getByRole('combobox', { name: 'Target of the readout' })
    .selectOption('the last input');
  await expect
    .poll(() => page.getByTestId('follows').textContent())
    .toMatch(/follows (4[3-9]|5\d)%/);
});

test('two copies meet under weak feedback, and not under strong', async () => {
  const page = await openLesson('edge');
  for (const [feedback, meet] of [
    [0.5, true],
    [2.5, false],
  ]) {
    await set(page, 'Feedback ρ', feedback);
    await press(page, 'Start two apart');
    expect((await steps(page, 20)).at(-1) < 0.01).toBe(meet);
  }
});

test('the view runs only in sight, and not under reduced motion', async () => {
  const count = () => {
    const request = requestAnimationFrame;
    window.asked = 0;
    window.requestAnimationFrame = (work) => (window.asked++, request(work));
    window.askedWithin = async (frames) => {
      const before = window.asked;
      while (frames-- > 0) await new Promise(request);
      return window.asked - before;
    };
  };
  const asked = (page) => () => page.evaluate(() => window.askedWithin(10));
  const { page } = await openLab({ reducedMotion: 'no-preference', prepare: count });
  const first = await picture(page);
  await expect.poll(() => picture(page)).not.toBe(first);
  await page.locator('footer').last().scrollIntoViewIfNeeded();
  await expect.poll(asked(page)).toBe(0);
  await page.locator('.at-work').scrollIntoViewIfNeeded();
  await expect.poll(asked(page)).toBeGreaterThan(5);
  await expect.poll(asked((await openLab({ prepare: count })).page)).toBe(0);
});

test('a recording is replayed, with a state against the input', async () => {
  const lab = await openLab();
  await lab.pick(simulated('line.csv', 'esn --nodes 8 --activation linear --steps 1500'));
  await lab.of('line.csv');
  await lab.page.getByText('Replay').first().click();
  await lab.page.getByText(/The readout follows (9\d|100)%/).waitFor();
  const before = await picture(lab.page);
  await lab.page.getByRole('combobox', { name: 'States shown' }).selectOption('x2 against input');
  await expect.poll(() => picture(lab.page)).not.toBe(before);
});

test('a question goes from the teacher’s link to the table of answers', async () => {
  const QUESTION = 'Is <b>more</b> feedback & delay better?';
  const teacher = await openLab({ link: '#learn=memory' });
  const { page } = teacher;
  await figureDone(page);
  await set(page, 'Nodes', 5);
  await page.getByText('For a class').press('Enter');
  await page.getByRole('textbox', { name: 'Your question' }).fill(QUESTION);
  await page.getByLabel('Show Nodes').press('Space');
  await expect.poll(() => page.url()).toContain('class.hide');

  const files = [];
  for (const [name, delay] of [
    ['Zoë', 9],
    ['<i>Ali</i>', 2],
  ]) {
    const student = await openLab({ address: page.url(), wait: false });
    await student.page.getByRole('form').getByText(QUESTION).waitFor();
    expect(await student.page.getByRole('slider', { name: 'Nodes' }).count()).toBe(0);
    await set(student.page, 'Delay', delay);
    await student.page.getByLabel('Your name').fill(name);
    await student.page.getByLabel('Your answer').fill(`=Only up to ${delay}.`);
    files.push(
      saved(
        `${delay}.answer.json`,
        await student.saving(() => press(student.page, 'Save my answer')),
      ),
    );
  }

  await teacher.choose('Open answers', files);
  const table = page.getByRole('dialog', { name: 'Answers' });
  await table.getByText(QUESTION).waitFor();
  expect(await table.locator('tr').allTextContents()).toEqual([
    '<i>Ali</i>=Only up to 2.Open',
    'Zoë=Only up to 9.Open',
  ]);
  expect(await faults(page)).toEqual([]);
  await table.getByRole('link', { name: 'Open the set-up of Zoë' }).press('Enter');
  await page.getByText(/At a delay of 9 .* together give (4\.9\d|5\.00)/).waitFor();

  await press(page, 'Projector view');
  await expect.poll(() => page.locator('.panels > :visible').count()).toBe(1);
  expect(await page.locator('.prose').isVisible()).toBe(false);
  await page.locator(':focus', { hasText: 'Leave the projector view' }).waitFor();
  await page.keyboard.press('Escape');
  await page.locator('.prose').waitFor();
});
