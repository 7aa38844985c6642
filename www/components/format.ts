import { titleOf } from '../engine/setup';
import { formatCapacity, systemNamed, type Report, type Simulation } from '../engine/wasm';

export const counted = (number: number, noun: string): string =>
  `${number.toLocaleString('en')} ${noun}${number === 1 ? '' : 's'}`;

export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

export const percent = (share = 0): string => `${(100 * share).toFixed(1)}%`;

export const range = (interval?: [number, number]): string =>
  interval ? interval.map((end) => formatCapacity(end)).join(' to ') : '…';

export const systemTitle = ({ system, parameters }: Simulation): string =>
  titleOf(parameters.model ?? '') ?? capitalised(systemNamed(system)?.title ?? '');

/** Where a result came from, in a line. */
export function describe({ source, samples, method }: Report): string {
  const name = 'files' in source ? source.files.join(', ') : systemTitle(source.simulation);
  return `${name} · ${counted(samples, 'sample')}${method === 'paper' ? ' · the paper’s estimator' : ''}`;
}

/** All repairs in one line, which is empty if there were none. */
export const mended = (repairs: { message: string }[] = []): string =>
  repairs.map(({ message }) => message).join(' ');

/** The first few of some names, as a list in a sentence. */
export function some(names: string[]): string {
  const shown = names.length > 5 ? [...names.slice(0, 4), `${names.length - 4} more`] : names;
  return new Intl.ListFormat('en-GB').format(shown);
}
