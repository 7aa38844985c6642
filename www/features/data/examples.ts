// Recordings for a visitor who has none. They are simulated, and written as an instrument would.
import type { Scheduler } from '../../engine/scheduler';
import type { Simulation } from '../../engine/wasm';
import { rowsOf, seriesOf } from '../../store/series';

type Simulate = (system: string, parameters: Simulation['parameters']) => Promise<Blob>;

const DEVICE = { nodes: 12, bias: 0.3, 'readout-noise': 0.02 };

function noisy(simulate: Simulate): Promise<File[]> {
  const run = async (number: number): Promise<File> => {
    const parameters = { ...DEVICE, gain: 1, steps: 3000, 'other-start': number > 1 };
    return new File([await simulate('esn', parameters)], `device_run${number}.csv`);
  };
  return Promise.all([1, 2].map(run));
}

/** The oscilloscope's samples in a node and before the drive, and the share of a jump that it follows in one. */
const [PER_NODE, IDLE, RESPONSE] = [6.3, 500, 0.7];

async function trace(simulate: Simulate): Promise<File[]> {
  const loop = { nodes: 16, gain: 1, spacing: 2, steps: 1501, 'readout-noise': 0.005 };
  const rows = await rowsOf(await simulate('delay-loop', loop));
  // A row's states are those from before its input.
  const inputs = rows.slice(0, -1).map(([input]) => input);
  const nodes = rows.slice(1).flatMap((row) => row.slice(1));
  let level = 0;
  const samples = Array.from({ length: IDLE + nodes.length * PER_NODE }, (_, at) => {
    level += RESPONSE * ((nodes[Math.floor((at - IDLE) / PER_NODE)] ?? 0) - level);
    return `${at}e-9,${level.toFixed(4)}`;
  });
  return [
    new File([`Time,Ampl\n${samples.join('\n')}\n`], 'scope.csv'),
    new File([`input\n${inputs.join('\n')}\n`], 'input.csv'),
  ];
}

function scan(simulate: Simulate): Promise<File[]> {
  const point = async (gain: number, radius: number): Promise<File> => {
    const parameters = {
      ...DEVICE,
      nodes: 8,
      gain,
      'spectral-radius': radius,
      steps: 1000,
      repeats: 2,
    };
    const name = `example-scan/gain_${gain}_radius_${radius}.csv`;
    return new File([await simulate('esn', parameters)], name);
  };
  return Promise.all(
    [0.3, 0.6, 1.5, 3].flatMap((gain) => [0.3, 0.6, 0.9].map((radius) => point(gain, radius))),
  );
}

const EXAMPLES = { noisy, trace, scan };

export type Example = keyof typeof EXAMPLES;

/** Throws a failure. */
export const filesOf = (example: Example, scheduler: Scheduler): Promise<File[]> =>
  EXAMPLES[example]((system, parameters) => seriesOf(scheduler, { system, seed: 1, parameters }));
