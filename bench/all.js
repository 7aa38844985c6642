// Prints the tables of docs/performance.md. Name some parts to run only those.
import { argv } from 'node:process';

const PARTS = [
  'reach',
  'lab',
  'mending',
  'speed',
  'truth',
  'growth',
  'repeats',
  'scores',
  'temporal',
  'large',
  'reading',
  'traces',
  'study',
  'python',
  'feel',
  'equations',
  'live',
  'lessons',
  'products',
];

const asked = argv.slice(2);
const unknown = asked.find((name) => !PARTS.includes(name));
if (unknown) throw new Error(`There is no part “${unknown}”. Choose from ${PARTS.join(', ')}.`);
for (const part of asked.length > 0 ? asked : PARTS) await import(`./${part}.js`);
