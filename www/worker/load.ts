// Files to a table: trials of one recording, or a neural recording with its stimulus table.
import { Data, Experiment, isSpikeList, isStimulusTable, pieceSize } from '../pkg/engine';
import type { FileSet } from '../protocol';

/** Throws to stop the reading. */
type Progress = (stage: string, share: number) => void;

async function bytes(file: File, start = 0, end = file.size): Promise<Uint8Array> {
  try {
    return new Uint8Array(await file.slice(start, end).arrayBuffer());
  } catch {
    // eslint-disable-next-line @typescript-eslint/only-throw-error -- strings are messages for the user
    throw `${file.name} cannot be read. It may be a folder, or have changed since it was chosen. Choose the file again.`;
  }
}

async function whole(file: File, progress: Progress): Promise<Uint8Array> {
  Data.checkSize(file.name, file.size);
  progress(`Reading ${file.name}`, 0);
  return bytes(file);
}

const start = (file: File): Promise<Uint8Array> => bytes(file, 0, pieceSize());

/** Frees a half-made object if `finish` fails. */
async function owning<T>(object: { free(): void }, finish: () => Promise<T>): Promise<T> {
  try {
    return await finish();
  } catch (error) {
    object.free();
    throw error;
  }
}

export async function load({ files, spikes }: FileSet, progress: Progress): Promise<Data> {
  const pair = files.length === 2 ? files : [];
  const marks = await Promise.all(
    pair.map(async (file) => isStimulusTable(file.name, await start(file))),
  );
  const [stimuli, recording] = [true, false].map((mark) => pair[marks.indexOf(mark)]);
  if (stimuli && recording) {
    const names = files.map((file) => file.name);
    return neural(
      recording,
      new Experiment(names, stimuli.name, await whole(stimuli, progress), spikes),
      progress,
    );
  }
  const data = Data.empty();
  return owning(data, async () => {
    for (const file of files) data.addFile(file.name, await whole(file, progress));
    return data;
  });
}

async function neural(file: File, experiment: Experiment, progress: Progress): Promise<Data> {
  const first = await owning(experiment, () => start(file));
  if (isSpikeList(first)) {
    return experiment.withSpikes(file.name, await owning(experiment, () => whole(file, progress)));
  }
  const voltages = experiment.withVoltages(first);
  await owning(voltages, async () => {
    for (const [pass, stage] of ['Measuring the noise', 'Detecting spikes'].entries()) {
      if (pass > 0) voltages.rewind();
      for (let at = 0; at < file.size; at += pieceSize()) {
        progress(`${stage} in ${file.name}`, (pass + at / file.size) / 2);
        voltages.push(await bytes(file, at, at + pieceSize()));
      }
    }
  });
  return voltages.finish();
}
