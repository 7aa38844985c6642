// Sentences for captions, which follow from the bars that are drawn.
import { counted } from '../../components/format';
import { formatCapacity, type Breakdown } from '../../engine/wasm';
import type { BarOutcome } from '../../store/outcome';

/** Why a total of resolved terms stays below the rank of a system without noise. */
export const MISSING = 'lies in terms beyond this search, or too small for this record';

export const statesOf = (bars: BarOutcome[]): Breakdown[] =>
  bars.flatMap(({ runs }) => runs.map(({ states }) => states));

/** `0.967 to 0.990`, or one number if both ends read the same. */
export function span(values: number[]): string {
  const ends = [Math.min(...values), Math.max(...values)].map((end) => formatCapacity(end));
  return [...new Set(ends)].join(' to ');
}

/** The crosses in a sweep over `symbol`, if it has any. */
export function crosses(bars: BarOutcome[], symbol: string): string | undefined {
  const failed = bars.filter(({ failures }) => failures.length > 0);
  const failures = failed.flatMap((bar) => bar.failures.map(({ message }) => message));
  if (!failed[0]) return undefined;
  const fate = failures.every((message) => message.includes('diverged')) ? 'diverged' : 'failed';
  const names = [...new Set(failed.map(({ series }) => series ?? ''))].join(' and ');
  const where = `${failed.length > 1 ? 'from' : 'at'} ${symbol} = ${failed[0].label}`;
  return `${counted(failures.length, `${names} run`.trim())} ${fate}, ${where}.`;
}
