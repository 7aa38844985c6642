// Sentences for the first steps, which follow from the result that is drawn.
import type { Report } from '../../../engine/wasm';

export const short = (value: number): string => value.toFixed(2);

/** The capacity of degree 1 at one delay. */
export const recall = ({ terms }: Report, delay: number): number =>
  terms.find(
    ({ factors: [first, second] }) => !second && first?.degree === 1 && first.delay === delay,
  )?.capacity ?? 0;

export function memoryOf({ by_degree }: Report): number {
  const linear = by_degree.find(({ degree }) => degree === 1);
  return (linear?.whole ?? linear)?.capacity ?? 0;
}

/** How the states' budget is spent. */
export function spending(report: Report): string {
  const memory = memoryOf(report);
  return `The budget is ${report.rank}. Memory takes ${short(memory)}, and products take ${short(Math.max(0, (report.whole ?? report).total - memory))}.`;
}
