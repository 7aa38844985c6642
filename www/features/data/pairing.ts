// How files that come one after the other may belong together: as an input and its states, or as repeats.
import { isSameDrive, type Preview, type Report } from '../../engine/wasm';
import { extended, isSameFile, suggested, type Recording } from './recording';

/** An input that has nothing to do with the states gives them less capacity than this. */
const CHANCE = 0.05;

const lacksInput = ({ isHalf, preview }: Recording): boolean =>
  isHalf === true || preview?.has_input !== true;

const driveOf = ({ columns }: Preview): Float64Array =>
  Float64Array.from(columns.find(({ role }) => role === 'input')?.opening ?? []);

/** Those that hold nothing but its input. */
function inputFiles({ source, isHalf, preview }: Recording): File[] {
  const inputs = preview?.overview?.tables.filter(({ holds }) => holds === 'input') ?? [];
  const isInput = (file: File): boolean =>
    inputs.some(({ name }) => file.name.startsWith(`${name}.`));
  return isHalf ? source.files : source.files.filter(isInput);
}

/** The recording that the `next` files would make with the `earlier` ones, if either lacks what the other may have. */
export function paired(earlier: Recording, next: Recording): Recording | undefined {
  const isHalves = lacksInput(earlier) && (earlier.isHalf === true || next.isHalf === true);
  const partners = isHalves ? earlier.source.files : next.isHalf ? [] : inputFiles(earlier);
  const isAgain = partners.some(({ name }) => next.source.files.some((file) => file.name === name));
  if (!lacksInput(next) || partners.length === 0 || isAgain) return undefined;
  return isHalves ? extended(earlier, next.source.files) : extended(next, partners);
}

/** Whether the input drove the states, and they did not hold it already. */
export const areOfOneExperiment = ({ total, warnings, total_interval }: Report): boolean =>
  total > CHANCE && !!total_interval && warnings.every(({ code }) => code !== 'state-copies-input');

/** Both as one recording, if they are different runs of one input through the same channels. */
export function repeated(earlier: Recording, next: Recording): Recording | undefined {
  const [first, second] = [earlier.preview, next.preview];
  const isNew = (file: File): boolean => !earlier.source.files.some((old) => isSameFile(old, file));
  const isRepeat =
    first &&
    second &&
    !earlier.isHalf &&
    next.source.files.some(isNew) &&
    String(suggested(earlier, 'state')) === String(suggested(next, 'state')) &&
    isSameDrive(driveOf(first), driveOf(second));
  if (!isRepeat) return undefined;
  const both = extended(earlier, next.source.files);
  return { ...both, source: { ...both.source, pooled: true } };
}

/** Under the same settings, these figures depend on nothing but the data. */
export function areOfOneRecording(ours: Report, theirs: Report): boolean {
  const figures = ({ singular_values: values, input_profiles: inputs }: Report): number[] => [
    ...values,
    ...inputs.flatMap(({ autocorrelation }) => autocorrelation),
  ];
  const [a, b] = [figures(ours), figures(theirs)];
  return a.length === b.length && a.every((x, at) => Math.abs(x - (b[at] ?? NaN)) < 1e-4);
}
