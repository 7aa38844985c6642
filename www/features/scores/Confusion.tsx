// Which classes a readout takes for which.
import type { JSX } from 'preact';
import { Card } from '../../components/Card';
import { percent } from '../../components/format';
import type { Score } from '../../engine/wasm';

export function Confusion({ score }: { score: Score }): JSX.Element | null {
  const { classes, confusion, accuracy_interval: ends = [] } = score;
  if (!classes || !confusion) return null;
  const cells = (counts: number[], row: number): JSX.Element[] => {
    const all = counts.reduce((sum, count) => sum + count, 0) || 1;
    return counts.map((count, column) => (
      <td
        key={column}
        class={row === column ? 'right' : undefined}
        style={{ '--share': count / all }}
        title={`${percent(count / all)} of ${classes[row]} is taken for ${classes[column]}`}
      >
        {count}
      </td>
    ));
  };
  return (
    <Card
      wide
      title={`${score.name}: ${percent(score.accuracy)} right`}
      caption={`The 95% interval is ${ends.map(percent).join(' to ')}, and chance gives ${percent(score.chance)}. Each row is a true class, and counts what its held-out samples were taken for.`}
    >
      <div class="scroller confusion" tabIndex={0}>
        <table aria-label="Confusion matrix">
          <thead>
            <tr>
              <th>Taken for →</th>
              {classes.map((name) => (
                <th key={name}>{name}</th>
              ))}
            </tr>
          </thead>
          <tbody>
            {confusion.map((counts, row) => (
              <tr key={row}>
                <th scope="row">{classes[row]}</th>
                {cells(counts, row)}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
    </Card>
  );
}
