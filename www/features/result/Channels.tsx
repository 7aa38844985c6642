import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { Card } from '../../components/Card';
import { Segmented, Select } from '../../components/fields';
import { counted, percent } from '../../components/format';
import { Plot } from '../../components/Plot';
import type { Result } from '../../engine/result';

/** The share of the largest likely whole capacity that terms must hold to speak for it. */
const RESOLVED = 0.85;

export function Channels({ report, figures }: Result): JSX.Element | null {
  const [alone, setAlone] = useState(false);
  const [wantedDegree, setDegree] = useState<number>();
  if (report.terms.length === 0 || report.states.length < 2) return null;
  const degrees = report.by_degree
    .filter((share) => share.capacity > 0)
    .map((share) => share.degree);
  const most = report.whole?.interval[1] ?? report.rank;
  const isResolved = report.total >= RESOLVED * most;
  const degree = degrees.find((found) => found === wantedDegree);
  return (
    <>
      <Card
        title="By channel"
        caption={
          alone
            ? 'The channels that hold the most when each is the only one measured.'
            : 'The channels that would be missed the most, because no others can stand in for them.'
        }
        tools={
          <>
            <Select<number | undefined>
              label="Degree"
              options={[
                [undefined, 'All degrees'],
                ...degrees.map((d): [number, string] => [d, `Degree ${d}`]),
              ]}
              value={degree}
              onChange={setDegree}
            />
            <Segmented
              label="Measure"
              options={[
                [false, 'Lost'],
                [true, 'Alone'],
              ]}
              value={alone}
              onChange={setAlone}
            />
          </>
        }
      >
        <Plot
          figures={figures}
          chart={{ kind: 'channels', alone, degree }}
          label="Capacity by channel"
        />
      </Card>
      <Card
        title="As channels are added"
        caption={
          isResolved
            ? 'Where the curve flattens, measuring more channels adds little.'
            : 'This counts only the resolved terms. Much capacity is not resolved, so channels that seem to add little here may well hold it.'
        }
      >
        <Plot
          figures={figures}
          chart={{ kind: 'growth' }}
          label="Resolved capacity against the number of channels"
        />
      </Card>
    </>
  );
}

export function Rebuilt({ report, figures }: Result): JSX.Element | null {
  const [wantedState, setState] = useState(0);
  if (report.terms.length === 0) return null;
  const state = wantedState < report.states.length ? wantedState : 0;
  const explained = report.channels[state]?.alone.reduce((sum, part) => sum + part, 0) ?? 0;
  const several = report.states.length > 1;
  return (
    <Card
      title="A state, rebuilt from its terms"
      caption={`The terms explain ${percent(explained)} of this state’s variance. The saved report holds every coefficient.`}
      tools={
        several && (
          <Select
            label="State"
            options={report.states.map((name, i) => [i, name])}
            value={state}
            onChange={setState}
          />
        )
      }
    >
      <Plot
        figures={figures}
        chart={{ kind: 'rebuilt', state }}
        label="A recorded state and its expansion"
      />
    </Card>
  );
}

export function Rank({ report, figures }: Result): JSX.Element {
  return (
    <Card
      title="Singular values"
      caption={`The states span ${counted(report.rank, 'independent direction')} above the cut. That rank is the most that the capacities can add up to.`}
    >
      <Plot
        figures={figures}
        chart={{ kind: 'singular' }}
        label="Singular values of the states, with the rank cut"
      />
    </Card>
  );
}
