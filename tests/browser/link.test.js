// The link's parser and the command's quoting, which need no browser. Set FUZZ_RUNS for more runs.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { failureOf } from '../../www/protocol/failure';
import { analysisCommand } from '../../www/sharing/command.ts';
import { BadLink, fromLink, toLink } from '../../www/sharing/link.ts';
import { planSweep, initSync, systems } from '../../www/pkg/engine.js';

initSync({ module: readFileSync('www/pkg/engine_bg.wasm') });
fc.configureGlobal({ seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? 2000) });

const SYSTEMS = systems();
const text = fc.string({ unit: 'grapheme' });
const number = fc.double({ noNaN: true, noDefaultInfinity: true }).map((x) => x + 0);
const VALUES = { number, switch: fc.boolean(), choice: text, text };

const setups = fc.constantFrom(...SYSTEMS).chain(({ name, parameters }) =>
  fc.record({
    simulation: fc.record({
      system: fc.constant(name),
      seed: fc.nat(),
      parameters: fc.record(
        Object.fromEntries(parameters.map(({ name, control }) => [name, VALUES[control.kind]])),
      ),
    }),
    settings: fc.record(
      { search: text, task: text, hold: number, seed: number, temporal: fc.boolean() },
      { requiredKeys: [] },
    ),
    variation: fc.option(
      fc.record(
        {
          vary: fc.constantFrom(...parameters.map(({ name }) => name)),
          values: text,
          seeds: number,
        },
        { requiredKeys: ['vary'] },
      ),
      { nil: undefined },
    ),
  }),
);

test('a link gives back the set-up that it was made from', () => {
  fc.assert(
    fc.property(
      setups,
      (setup) =>
        void expect(fromLink(new URL(toLink(setup), 'file:///').hash, SYSTEMS)).toEqual(setup),
    ),
  );
});

test('any jumble is a set-up that the engine can judge, or is refused', () => {
  const names = [
    'seed',
    'nodes',
    'gain',
    'law',
    'vary',
    'values',
    'seeds',
    'analysis.alpha',
    '__proto__',
    'other-start',
    '%',
    '',
  ];
  const values = [
    '',
    '1',
    '0',
    '-1',
    '3',
    '1e308',
    '0.5',
    'nodes',
    'gain',
    'true',
    '0:1e308:1e307',
    '1:9:1e-320',
    '1,2',
    '%ff',
    '&',
  ];
  const pairs = fc.array(
    fc.tuple(fc.constantFrom(...names), fc.oneof(fc.constantFrom(...values), text)),
    { maxLength: 4 },
  );
  const seen = new Set();
  fc.assert(
    fc.property(pairs, (entries) => {
      try {
        const { simulation, variation } = fromLink(
          `#system=esn&${entries.map((entry) => entry.join('=')).join('&')}&vary=gain`,
          SYSTEMS,
        );
        if (variation)
          expect(planSweep(simulation, variation).values.length).toBeLessThanOrEqual(100);
        seen.add('planned');
      } catch (error) {
        seen.add(error instanceof BadLink ? 'bad link' : failureOf(error).message && 'refused');
      }
    }),
  );
  expect(seen).toEqual(new Set(['planned', 'bad link', 'refused']));
});

test('a shell passes every name on unchanged', () => {
  const awkward = fc.string({
    unit: fc.constantFrom(...`'"\\$\`!*?~#&;|<>(){}[] \t\n=%aé`),
    minLength: 1,
  });
  const files = fc.sample(awkward, 300);
  const line = `caplab() { shift; printf '%s\\0' "$@"; }; ${analysisCommand({ files }, {})}`;
  expect(
    String(execFileSync('sh', ['-c', line]))
      .split('\0')
      .slice(0, -1),
  ).toEqual(files);
});
