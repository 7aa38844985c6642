// Each task's error beside that of a linear filter.
import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { percent, range } from '../../components/format';
import {
  compareScores,
  formatCapacity,
  type Amount,
  type Score,
  type Scores,
} from '../../engine/wasm';

interface Props {
  scores: Scores;
  pinned?: Scores;
  chosen: number;
  onChoose: (task: number) => void;
}

function verdict({ beats_baseline, accuracy, valid_time }: Score): string {
  const winner = beats_baseline
    ? 'the device'
    : beats_baseline === false
      ? 'the filter'
      : 'neither';
  if (valid_time !== undefined) return `${winner}; valid for ${valid_time} steps`;
  return accuracy === undefined ? winner : `${winner}; ${percent(accuracy)} right`;
}

const against = (rival?: [Amount, string]): string =>
  rival ? `${rival[1]} (${formatCapacity(rival[0].total)})` : 'not scored';

export function ScoreTable({ scores, pinned, chosen, onChoose }: Props): JSX.Element {
  const { tasks } = scores;
  const rivals = useMemo(() => pinned && compareScores(pinned, scores), [pinned, scores]);
  const foretold = tasks.some((task) => task.predicted_nmse !== undefined);
  return (
    <div class="scroller score-table" tabIndex={0}>
      <table aria-label="Scores">
        <thead>
          <tr>
            <th>Task</th>
            <th>NMSE</th>
            {rivals && <th>Against pinned</th>}
            <th>Linear filter</th>
            <th>Better</th>
            <th>Polynomial filter</th>
            {foretold && <th>Foretold</th>}
            <th>95% interval</th>
            <th>NRMSE</th>
          </tr>
        </thead>
        <tbody>
          {tasks.map((task, index) => (
            <tr key={index} class={task.beats_baseline === false ? 'beaten' : undefined}>
              <td>
                <button
                  type="button"
                  class="quiet"
                  title={task.title}
                  aria-pressed={index === chosen}
                  onClick={() => onChoose(index)}
                >
                  {task.name}
                </button>
              </td>
              <td>{formatCapacity(task.nmse)}</td>
              {rivals && <td>{against(rivals[index])}</td>}
              <td>{formatCapacity(task.baseline_nmse)}</td>
              <td class="winner">{verdict(task)}</td>
              <td>{task.polynomial_nmse?.toFixed(3)}</td>
              {foretold && <td>{task.predicted_nmse?.toFixed(3)}</td>}
              <td>{range(task.interval)}</td>
              <td>{formatCapacity(task.nrmse)}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
