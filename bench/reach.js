// The times that users wait for, in an earlier release and in this one. The two take turns.
import { cpus } from 'node:os';
import { BEFORE } from './before.js';
import { withInputs } from './inputs.js';
import { CULTURE, MILLION, REFERENCE } from './jobs.js';
import { peer } from './peer.js';
import { inWorkers, natively } from './sides.js';
import { moveSlider } from './slider.js';
import { DONE, inTab } from './tab.js';
import { count, megabytes, printTable, seconds, times } from './table.js';
import { inPage } from './whole.js';

/** @type {string[][]} */
const rows = [];

/** @type {(name: string, target: string, measure: (tree: string) => Promise<string>) => Promise<void>} */
async function row(name, target, measure) {
  rows.push([name, await measure(BEFORE), await measure('.'), target]);
  console.error(rows.at(-1)?.join(' | '));
}

const SIDES = /** @type {const} */ ([
  ['natively', natively, '40×'],
  ['in Chromium', inWorkers, '12×'],
]);

const theirs = peer(REFERENCE, [natively({ ...REFERENCE, work: 'pass' })], 20).whole;
for (const [where, side, target] of SIDES) {
  await row(`The whole analysis against ipc-module, ${where}`, target, async (tree) => {
    const ours = await side(REFERENCE, 1, tree);
    const ratio = times(theirs / ours.seconds);
    return `**${ratio}**: ${seconds(ours.seconds)}, total ${ours.total.toFixed(2)}`;
  });
}

await row("The authors' example, in a tab", 'A quarter of the time, 1 GB', async (tree) => {
  const { total, memory, ...run } = await inPage(MILLION, tree);
  const peak = memory ? `, ${megabytes(memory.peak)}` : '';
  return `**${seconds(run.seconds)}${peak}**, total ${total.toFixed(2)}`;
});

for (const [where, side] of SIDES) {
  const bare = await side({ ...CULTURE, work: 'transforms', repeats: 4 });
  await row(`The culture against its bare FFTs, ${where}`, '12×', async (tree) => {
    const whole = await side(CULTURE, 1, tree);
    return `**${times(whole.seconds / bare.seconds)}**: ${seconds(whole.seconds)}`;
  });
}

await row('From a slider move to the redraw', 'Half', (tree) =>
  inTab(async (page, address) => {
    await page.goto(address);
    await page.waitForSelector(DONE);
    const redraws = (await moveSlider(page)).map((move) => move.redraw).sort((a, b) => a - b);
    return `**${count(redraws[redraws.length >> 1] ?? NaN)} ms**`;
  }, tree),
);

await row('`paper` with 8 inputs against one', '8×', async (tree) => {
  const [one, eight] = [await withInputs(1, tree), await withInputs(8, tree)];
  const targets = times(eight.targets / one.targets);
  return `**${times(eight.seconds / one.seconds)}**: ${seconds(eight.seconds)}, ${targets} the targets`;
});

console.log(
  `${cpus().length} cores of ${cpus()[0]?.model}; ipc-module takes ${seconds(theirs)}.\n`,
);
printTable(['Core for core', 'Before', 'Now', 'Target'], rows);
