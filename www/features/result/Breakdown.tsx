import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { Card } from '../../components/Card';
import { Segmented, Select } from '../../components/fields';
import { range } from '../../components/format';
import { Plot } from '../../components/Plot';
import { degreeOf, type Result } from '../../engine/result';

const STEADY =
  'How well a linear readout recalls the input from so many steps ago. 1 is perfect recall.';
const WAVING =
  'The capacity for the input from so many steps ago. Where it varies in time, it adds a cosine’s and a sine’s, so a readout recovers less than this.';

export function Delays({
  report,
  figures,
  onTerm,
}: Result & { onTerm: (term: number) => void }): JSX.Element {
  const [linear, setLinear] = useState(true);
  const [chosenPair, setPair] = useState<number>();
  const { inputs } = report;
  const pairs = inputs.flatMap((a, first) =>
    inputs.map((b, second) => ({ first, second, name: `${a} × ${b}` })).slice(first),
  );
  const strongest = report.terms
    .find((term) => degreeOf(term) === 2)
    ?.factors.map(({ input }) => input) ?? [0];
  const usual = pairs.findIndex(
    (p) => p.first === Math.min(...strongest) && p.second === Math.max(...strongest),
  );
  const pair = chosenPair !== undefined && chosenPair < pairs.length ? chosenPair : usual;
  const { first = 0, second = 0 } = pairs[pair] ?? {};
  const isSpread = report.profiles?.some(
    (profile) => profile.input === first && first === second && profile.pairs.length > 0,
  );
  return (
    <>
      <Card
        title="Memory function"
        caption={
          linear
            ? `${report.temporal?.varying ? WAVING : STEADY} ${report.relaxation?.advice ?? ''}`
            : 'Every resolved term, placed at the oldest input that it needs.'
        }
        tools={
          <Segmented
            label="Degrees shown"
            options={[
              [true, 'Linear'],
              [false, 'All degrees'],
            ]}
            value={linear}
            onChange={setLinear}
          />
        }
      >
        <Plot
          figures={figures}
          onPick={onTerm}
          chart={{ kind: 'memory', linear }}
          label="Capacity by delay"
        />
      </Card>
      <Card
        title="Second-order map"
        caption={`Products of the input at two delays, with squares on the diagonal. ${
          isSpread
            ? 'Here they are too small to stand out singly, so the map comes from products of filtered inputs.'
            : 'A symmetric system, such as a tanh network without bias, has none.'
        }`}
        tools={
          inputs.length > 1 && (
            <Select
              label="Pair of inputs"
              options={pairs.map(({ name }, i) => [i, name])}
              value={pair}
              onChange={setPair}
            />
          )
        }
      >
        <Plot
          figures={figures}
          onPick={onTerm}
          chart={{ kind: 'pairs', first, second }}
          label="Second-order capacity by pair of delays"
        />
      </Card>
    </>
  );
}

export function Degrees({
  report: { inputs, whole, paired, settings },
  figures,
}: Result): JSX.Element {
  const paler = settings.memoryless ? '' : 'Paler parts are spread over many delays. ';
  const whiskers = whole
    ? `${paler}Whiskers allow for what is too fine to resolve.`
    : 'Whiskers are 95% intervals.';
  const parities = paired
    ? ` The paired drive gives ${paired.odd.toFixed(2)} to odd degrees (${range(paired.odd_interval)}) and ${paired.even.toFixed(2)} to even ones (${range(paired.even_interval)}).`
    : '';
  return (
    <>
      <Card
        title="By degree"
        caption={`Degree 1 is ${settings.memoryless ? 'linear' : 'memory'}; higher degrees multiply inputs together. ${whiskers}${parities}`}
      >
        <Plot figures={figures} chart={{ kind: 'degrees' }} label="Capacity by degree" />
      </Card>
      {inputs.length > 1 && (
        <Card
          title="By input"
          caption="Terms of one input alone, and terms in which inputs interact."
        >
          <Plot figures={figures} chart={{ kind: 'inputs' }} label="Capacity by input" />
        </Card>
      )}
    </>
  );
}
