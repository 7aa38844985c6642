// What a system without memory does with its inputs.
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { Card } from '../../components/Card';
import { Select } from '../../components/fields';
import { Plot } from '../../components/Plot';
import type { Result } from '../../engine/result';

export function Static({ report: { inputs, states }, figures }: Result): JSX.Element | null {
  const [wanted, setState] = useState(0);
  if (inputs.length < 2) return null;
  const state = wanted < states.length ? wanted : 0;
  return (
    <>
      <Card
        title="By pair of inputs"
        caption="The capacity of the terms in exactly two inputs. Those in one input are on the diagonal."
      >
        <Plot
          figures={figures}
          chart={{ kind: 'interactions' }}
          label="Capacity by pair of inputs"
        />
      </Card>
      <Card
        title="A state’s response"
        caption="Its terms in the two inputs that matter most to it, averaged over the other inputs."
        tools={
          <Select
            label="State"
            options={states.map((name, i) => [i, name])}
            value={state}
            onChange={setState}
          />
        }
      >
        <Plot
          figures={figures}
          chart={{ kind: 'surface', state }}
          label="A state’s response surface"
        />
      </Card>
    </>
  );
}
