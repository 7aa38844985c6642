// A trained readout, and which of the task's terms it lacks.
import type { JSX } from 'preact';
import { Card, Section } from '../../components/Card';
import { counted } from '../../components/format';
import { Plot } from '../../components/Plot';
import type { Result } from '../../engine/result';

export function Task({ report: { task }, figures }: Result): JSX.Element | null {
  if (!task) return null;
  return (
    <Section title="Can it do the task?" quiet>
      <Card
        wide
        title={`Held-out NRMSE ${task.nrmse.toFixed(3)}`}
        caption={`Each of ${counted(task.test_samples, 'test sample')} was given to a readout trained on ${counted(task.training_samples, 'other sample')}.`}
      >
        <p class="lead">{task.verdict}</p>
        <Plot
          figures={figures}
          chart={{ kind: 'trained' }}
          label="The task and the trained readout"
        />
      </Card>
      <Card
        title="What the task needs"
        caption="The task’s largest terms. Where the blue bar falls short, the readout fails."
      >
        <Plot
          figures={figures}
          chart={{ kind: 'needs' }}
          label="The task’s terms in the target and the output"
        />
      </Card>
      {task.needs.length > 0 && (
        <Card
          title="What the output lacks"
          caption="A term is lacking if the output has less than half of what the task needs. The states may hold little of each term, and still hold their sum."
        >
          <div class="scroller" tabIndex={0}>
            <table aria-label="Terms of the task">
              <thead>
                <tr>
                  <th>Term</th>
                  <th>Share of the task</th>
                  <th>Capacity of the states</th>
                </tr>
              </thead>
              <tbody>
                {task.needs.map(({ label, needed, held, lacking }) => (
                  <tr key={label} class={lacking ? 'lacking' : undefined}>
                    <td>{label}</td>
                    <td>{needed.toFixed(3)}</td>
                    <td>
                      {lacking && <small>lacking</small>} {held.toFixed(3)}
                    </td>
                  </tr>
                ))}
              </tbody>
            </table>
          </div>
        </Card>
      )}
    </Section>
  );
}
