// Works a lesson's controls, and reads its figure.
import { openLab } from './harness.js';

export async function figureDone(page) {
  // The work starts only after the frame that shows the changed control.
  await page.evaluate(async () => {
    for (let frame = 0; frame < 3; frame++) await new Promise(requestAnimationFrame);
  });
  await page.waitForSelector('[data-testid=figure][data-state=done]');
}

export async function openLesson(name, options) {
  const { page } = await openLab({ ...options, link: `#learn=${name}` });
  await figureDone(page);
  return page;
}

export const box = (page, name) => page.getByRole('textbox', { name: `${name}, exact value` });

export async function set(page, name, value) {
  await box(page, name).fill(String(value));
  await box(page, name).press('Enter');
  await figureDone(page);
}

export async function choose(page, name) {
  await page.getByRole('button', { name, exact: true }).click();
  await figureDone(page);
}

export const caption = async (page) =>
  (await page.locator('.panels figcaption').allTextContents()).join(' ').replaceAll('−', '-');

/** The rows of the table behind a chart, with a bar between their cells. */
export async function table(page, chart = 0) {
  const plot = page.locator('.panels .plot').nth(chart);
  await plot.getByLabel('Save or read this chart').click();
  await plot.getByRole('button', { name: 'Show as a table' }).click();
  await page.getByRole('dialog').waitFor();
  const rows = await page
    .locator('dialog[open] tr')
    .evaluateAll((all) => all.map((row) => [...row.cells].map((cell) => cell.textContent)));
  await page.keyboard.press('Escape');
  return rows.map((cells) => cells.join('|').replaceAll('−', '-'));
}

/** The numbers that a pattern's groups match. */
export function numbers(text, pattern) {
  const found = pattern.exec(text);
  if (!found) throw new Error(`“${text}” does not match ${pattern}.`);
  return found.slice(1).map(Number);
}
