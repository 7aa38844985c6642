import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { Card, Section } from '../../components/Card';
import { Select } from '../../components/fields';
import { Plot } from '../../components/Plot';
import type { Result } from '../../engine/result';
import { formatCapacity } from '../../engine/wasm';

/** Milliseconds for which the last plot stays while the next is worked out, so that it does not blink. */
const LINGER = 400;

function Convergence({ result }: { result: Result }): JSX.Element {
  const [earlier, setEarlier] = useState(result);
  useEffect(() => {
    const timer = setTimeout(() => setEarlier(result), result.final ? 0 : LINGER);
    return () => clearTimeout(timer);
  }, [result.report]);
  const { report, figures } = result.final ? result : earlier;
  return (
    <Card title="Should I measure for longer?" caption={report.convergence?.advice}>
      <Plot
        figures={figures}
        chart={{ kind: 'convergence' }}
        label="Total capacity against record length"
      />
    </Card>
  );
}

export function Diagnostics(result: Result): JSX.Element {
  const { report, figures } = result;
  const [wanted, setInput] = useState(0);
  const input = wanted < report.inputs.length ? wanted : 0;
  const hasTime = !report.settings.memoryless;
  const inputs = report.inputs.length > 1 && (
    <Select
      label="Input"
      options={report.inputs.map((name, i) => [i, name])}
      value={input}
      onChange={setInput}
    />
  );
  return (
    <Section title="Checks of the measurement" quiet>
      <Convergence result={result} />
      {hasTime && (
        <Card
          title="Input and states"
          caption="A stretch of the input and of the first few states, each on its own scale."
        >
          <Plot figures={figures} chart={{ kind: 'traces' }} label="Input and state traces" />
        </Card>
      )}
      <Card
        title="The input’s values"
        tools={inputs}
        caption="Any distribution will do, as long as the polynomials suit it."
      >
        <Plot
          figures={figures}
          chart={{ kind: 'histogram', input }}
          label="Histogram of the input"
        />
      </Card>
      {hasTime && (
        <Card
          title="The input’s autocorrelation"
          tools={inputs}
          caption="Capacity assumes that each input value is independent of those before it."
        >
          <Plot
            figures={figures}
            chart={{ kind: 'autocorrelation', input }}
            label="Autocorrelation of the input"
          />
        </Card>
      )}
      {report.echo && (
        <Card
          title="Does it forget its start?"
          caption={`${report.echo.verdict} This is known as the echo state check.`}
        >
          <Plot
            figures={figures}
            chart={{ kind: 'echo' }}
            label="Distance between two runs with one input"
          />
        </Card>
      )}
      <Card title="How this was measured">
        <ul class="notes">
          {report.detection_limit !== undefined && (
            <li>
              A term with a capacity below about {formatCapacity(report.detection_limit)} could have
              gone unnoticed.
            </li>
          )}
          {report.notes.map((note) => (
            <li key={note}>{note}</li>
          ))}
        </ul>
      </Card>
    </Section>
  );
}
