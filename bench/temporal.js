// One scan of the culture's frequencies, against the bare FFTs that it needs.
import { CULTURE } from './jobs.js';
import { inWorkers, natively } from './sides.js';
import { printTable, seconds, times } from './table.js';

const rows = [];
for (const [name, side] of Object.entries({ Chromium: inWorkers, Native: natively })) {
  const bare = await side({ ...CULTURE, work: 'transforms', repeats: 4 });
  const scan = await side({ ...CULTURE, work: 'scan', repeats: 4 });
  const ratio = times(scan.seconds / bare.seconds);
  rows.push([name, seconds(bare.seconds), `${seconds(scan.seconds)}, ${ratio}`]);
}
printTable(['One core', 'Bare FFTs of one scan', 'One scan of all frequencies'], rows);
