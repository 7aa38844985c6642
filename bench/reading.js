// Processor time and memory for reading files of up to 500 MB.
import { closeSync, openSync, statSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { CAPLAB, readingCosts } from './costs.js';
import { run } from './sides.js';
import { count, printTable } from './table.js';

const MEGABYTES = [62.5, 125, 250, 500];
const [STATES, BLOCK] = [49, 2500];

const csv = run(CAPLAB, ['simulate', 'esn', '--nodes', `${STATES}`, '--steps', `${BLOCK}`]);
const [names, ...lines] = csv.trim().split('\n');

/** Each format's block of rows, and its header for so many rows. */
const FORMATS = {
  csv: { block: Buffer.from(`${lines.join('\n')}\n`), header: () => `${names}\n` },
  npy: {
    block: Buffer.from(Float64Array.from(lines.join().split(','), Number).buffer),
    header: (/** @type {number} */ rows) => {
      const fields = `{'descr': '<f8', 'fortran_order': False, 'shape': (${rows}, ${STATES + 1})}`;
      return `\x93NUMPY\x01\x00\x76\x00${fields.padEnd(117)}\n`;
    },
  },
};

const rows = await readingCosts(async (folder, measure) => {
  const measured = [];
  for (const [format, { block, header }] of Object.entries(FORMATS)) {
    for (const megabytes of MEGABYTES) {
      const path = join(folder, `recording.${format}`);
      const blocks = Math.round((1e6 * megabytes) / block.length);
      const file = openSync(path, 'w');
      writeSync(file, Buffer.from(header(blocks * BLOCK), 'latin1'));
      for (let written = 0; written < blocks; written++) writeSync(file, block);
      closeSync(file);
      const size = `${(statSync(path).size / 1e6).toFixed(0)} MB \`.${format}\``;
      measured.push([size, count(blocks * BLOCK), ...(await measure(format, [path]))]);
    }
  }
  return measured;
});
printTable(['File', 'Rows', 'Command', 'Its memory', 'Page', 'Its memory'], rows);
