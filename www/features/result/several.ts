// What became of several files that were analysed together.
import { counted } from '../../components/format';
import { isSettled } from '../../engine/result';
import type { Report } from '../../engine/wasm';

export function describeSeveral(report: Report, isFolder: boolean): string | undefined {
  const { source, trials, ceiling, alignment, inputs, states } = report;
  if (!('files' in source) || (source.files.length < 2 && !isFolder)) return undefined;
  const files = source.files.length < 2 ? 'folder’s files' : counted(source.files.length, 'file');
  // Trials are told from repeats only at the end.
  if (!isSettled({ report })) return `The ${files} were read as one recording.`;
  const parts = [
    source.spikes && 'spikes counted after each stimulus',
    alignment && `a trace cut into ${counted(alignment.nodes, 'node')} for each input value`,
    ceiling
      ? `${ceiling.repeats} repeats of ${ceiling.sequences > 1 ? `${ceiling.sequences} inputs` : 'the same input'}`
      : trials > 1 && counted(trials, 'trial'),
  ].filter((part) => typeof part === 'string');
  if (parts.length === 0)
    parts.push(
      `${counted(states.length, 'state')} beside ${inputs.map((name) => `“${name}”`).join(', ')}`,
    );
  return `The ${files} were read as one recording, with ${parts.join(' and ')}.`;
}
