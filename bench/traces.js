// What it costs to read and align an oscilloscope trace, as it grows to 10⁷ samples.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CAPLAB, readingCosts } from './costs.js';
import { run } from './sides.js';
import { count, printTable } from './table.js';

const [NODES, WIDTH, OFFSET, DRIFT] = [16, 6.21, 4321, 50e-6];
const SAMPLES = [1.25e6, 2.5e6, 5e6, 1e7];

/** @type {(folder: string, samples: number) => string[]} */
function write(folder, samples) {
  const steps = Math.floor((0.999 * samples - OFFSET) / (NODES * WIDTH));
  const csv = run(CAPLAB, ['simulate', 'esn', '--nodes', `${NODES}`, '--steps', `${steps}`]);
  const rows = csv
    .trim()
    .split('\n')
    .slice(21)
    .map((line) => line.split(','));
  const nodes = rows.flatMap((row) => row.slice(1).map((cell) => Number(cell).toFixed(4)));
  const line = (/** @type {unknown} */ _, /** @type {number} */ at) => {
    const node = ((at - OFFSET) / WIDTH) * (1 + (DRIFT * at) / (2 * samples));
    return `${at}e-9,${nodes[Math.floor(node)] ?? 0}\n`;
  };
  const [trace, input] = [join(folder, 'scope.csv'), join(folder, 'input.csv')];
  writeFileSync(trace, `Time,Ampl\n${Array.from({ length: samples }, line).join('')}`);
  writeFileSync(input, `input\n${rows.map((row) => row[0]).join('\n')}\n`);
  return [trace, input];
}

const rows = await readingCosts(async (folder, measure) => {
  const measured = [];
  for (const samples of SAMPLES) {
    const paths = write(folder, samples);
    const { alignment } = JSON.parse(
      run(CAPLAB, ['analyze', ...paths, '--nodes', `${NODES}`, '--search', '1:1', '--json']),
    );
    if (alignment?.nodes !== NODES || Math.abs(alignment.offset - OFFSET) > 1)
      throw new Error('Misaligned.');
    measured.push([count(samples), ...(await measure('trace', paths))]);
  }
  return measured;
});
printTable(['Samples', 'Command', 'Its memory', 'Page', 'Its memory'], rows);
