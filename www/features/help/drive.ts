// A random drive for an instrument, from the generator that drives the simulators.
import { signal } from '@preact/signals';
import type { Scheduler } from '../../engine/scheduler';
import { refuse } from '../../protocol/failure';
import { rowsOf, seriesOf } from '../../store/series';

export interface Drive {
  steps: number;
  low: number;
  high: number;
  /** Whether it takes only the lowest and the highest value. */
  binary: boolean;
  /** Whether it has the five related trials that measure odd and even capacity. */
  paired: boolean;
  seed: number;
}

export const USUAL_DRIVE: Drive = {
  steps: 5000,
  low: -1,
  high: 1,
  binary: false,
  paired: false,
  seed: 1,
};

/** As the user last set it. */
export const drive = signal(USUAL_DRIVE);

/** The drive in something that was stored. Whatever is damaged takes its default. */
export function soundDrive(stored: unknown): Drive {
  const sound = Object.entries({ ...(stored as object) }).filter(
    ([name, value]) => typeof value === typeof USUAL_DRIVE[name as keyof Drive],
  );
  return sound.length > 0 ? { ...USUAL_DRIVE, ...Object.fromEntries(sound) } : USUAL_DRIVE;
}

/** An instrument wants nothing but values in the file, so its name records the seed. */
export const driveName = ({ seed }: Drive): string => `drive_seed${seed}.csv`;

const [MOST_STEPS, LAST_SEED] = [1e6, 2 ** 32 - 1];

const isWhole = (value: number, least: number, most: number): boolean =>
  Number.isInteger(value) && value >= least && value <= most;

/** A table with the column `input`, after a `trial` if it is paired. Throws a failure. */
export async function driveCsv(
  scheduler: Scheduler,
  { steps, low, high, binary, paired, seed }: Drive,
): Promise<string> {
  if (!isWhole(steps, 100, MOST_STEPS))
    refuse('Set “Steps” to a whole number from 100 to 1,000,000.');
  if (!(Number.isFinite(high - low) && low < high))
    refuse('Set “Lowest value” and “Highest value” to numbers, with the lowest below the highest.');
  if (!isWhole(seed, 0, LAST_SEED))
    refuse(`Set “Seed” to a whole number from 0 to ${LAST_SEED.toLocaleString('en')}.`);
  const parameters = { steps, paired, law: binary ? 'bernoulli' : 'uniform' };
  const rows = await rowsOf(await seriesOf(scheduler, { system: 'esn1d', seed, parameters }));
  // A narrow range far from zero needs more digits.
  const far = Math.max(-low, high) / (high - low);
  const digits = Math.min(17, 9 + Math.max(0, Math.ceil(Math.log10(far))));
  // The one law gives 0 or 1, and the other any value from −1 to 1.
  const values = rows.map(([drawn = 0]) =>
    binary
      ? drawn
        ? high
        : low
      : Number((low + ((drawn + 1) / 2) * (high - low)).toPrecision(digits)),
  );
  if (!paired) return `input\n${values.join('\n')}\n`;
  const lines = values.map((value, row) => `${1 + Math.floor(row / steps)},${value}\n`);
  return `trial,input\n${lines.join('')}`;
}
