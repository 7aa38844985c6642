// Files to a table: the parts of one recording, or a neural recording with its stimulus table.
import {
  Experiment,
  Files,
  FirstLook,
  stimulusTable,
  type Data,
  type Reading,
} from '../pkg/engine';
import { outermost } from '../protocol/files';
import type { FileSource } from '../protocol/messages';
import { formats } from './formats';
import { eachPiece, piece, type Progress } from './pieces';

/** Frees a half-made object if `finish` fails. */
async function owning<T>(object: { free(): void }, finish: () => Promise<T>): Promise<T> {
  try {
    return await finish();
  } catch (error) {
    object.free();
    throw error;
  }
}

export async function load(source: FileSource, progress: Progress): Promise<Data> {
  const { files, spikes, reading, pooled = false } = source;
  const [stimuli, recording] = await experimentIn(source);
  if (!stimuli || !recording) return (await read(files, reading, progress)).finish(spikes, pooled);
  const names = [recording.name, stimuli.name];
  const { encoding } = reading;
  const experiment = new Experiment(names, await read([stimuli], { encoding }, progress), spikes);
  return detected(recording, encoding, experiment, progress);
}

/** The stimulus table and then its raw voltages, if that is what the files are. */
async function experimentIn({ files, spikes, reading }: FileSource): Promise<File[]> {
  const [a, b] = files;
  if (
    !a ||
    !b ||
    files.length > 2 ||
    (reading.join ?? reading.nodes ?? reading.period ?? reading.offset) !== undefined
  )
    return [];
  const { firstText } = await formats();
  const look = (file: File, start: Uint8Array): FirstLook =>
    new FirstLook(file.name, file.size, start, firstText(start, reading.encoding));
  const [first, second] = [await piece(a), await piece(b)];
  const index = stimulusTable(look(a, first), look(b, second), spikes);
  if (index === undefined) return [];
  return index === 0 ? [a, b] : [b, a];
}

function read(files: File[], reading: Reading, progress: Progress): Promise<Files> {
  const reader = new Files(reading);
  const total = files.reduce((sum, file) => sum + file.size, 0);
  return owning(reader, async () => {
    let done = 0;
    for (const file of files) {
      const stage = `Reading ${outermost(file)}`;
      const report = (share: number): void => progress(stage, (done + share * file.size) / total);
      if (reader.takes(file.name)) await feed(reader, file, report);
      done += file.size;
    }
    return reader;
  });
}

async function feed(reader: Files, file: File, report: (share: number) => void): Promise<void> {
  // A file that has gone fails here.
  await piece(file, 0, 1);
  reader.beginFile(file.name, file.size);
  (await formats()).read(file, reader, report);
  reader.endFile();
}

async function detected(
  file: File,
  encoding: string | undefined,
  experiment: Experiment,
  progress: Progress,
): Promise<Data> {
  const [{ firstText, decoder }, start] = await owning(experiment, () =>
    Promise.all([formats(), piece(file)]),
  );
  const voltages = experiment.withVoltages(firstText(start, encoding));
  await owning(voltages, async () => {
    for (const [pass, stage] of ['Measuring the noise', 'Detecting spikes'].entries()) {
      if (pass > 0) voltages.rewind();
      const report = (share: number): void =>
        progress(`${stage} in ${file.name}`, (pass + share) / 2);
      const text = voltages.isText ? decoder(start, encoding) : undefined;
      await eachPiece(file, report, (piece) => voltages.push(text?.push(piece) ?? piece));
      text?.free();
    }
  });
  return voltages.finish();
}
