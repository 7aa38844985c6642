// The paper's estimator on several inputs, in a release's WebAssembly engine on this thread.
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

const ALONE = { size: 1, dispatch: () => Promise.resolve([]), progress: () => undefined };

/**
 * Thirty states of a network, and so many inputs, of which the first drives it. The search is automatic.
 * @type {(inputs: number, tree: string) => Promise<{ seconds: number, targets: number }>}
 */
export async function withInputs(inputs, tree) {
  /** @type {typeof import('../www/pkg/engine')} */
  const engine = await import(pathToFileURL(resolve(tree, 'bench/pkg/engine.js')).href);
  engine.initSync({ module: readFileSync(`${tree}/bench/pkg/engine_bg.wasm`) });
  const parameters = { steps: 5000, bias: 0.3 };
  const runs = Array.from({ length: inputs }, (_, index) =>
    engine.simulateColumns({ system: 'esn', seed: index + 1, parameters }),
  );
  const input = runs.map((_, index) => `u${index}`);
  const states = runs[0]?.slice(1) ?? [];
  const data = engine.Data.ofColumns(
    [...input, ...states.map(([name]) => name)],
    [...runs.flatMap((run) => run.slice(0, 1)), ...states].map(([, values]) => values),
  );
  let [seconds, targets] = [Infinity, 0];
  for (let repeat = 0; repeat < 2; repeat++) {
    const start = performance.now();
    await data.analyze({ input, method: 'paper' }, ALONE, {
      wantsPartial: () => false,
      result: (report) => (targets = report.targets_searched),
    });
    seconds = Math.min(seconds, (performance.now() - start) / 1000);
  }
  data.free();
  return { seconds, targets };
}
