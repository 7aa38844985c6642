// The whole workbench at one moment, for undo. Its parts never change, so this copies nothing.
import { composition } from '../components/panels';
import type { Moment } from '../components/Undo';
import { toLink } from '../sharing/link';
import type { Lab } from './lab';

export function momentOf(lab: Lab): Moment {
  const { display, simulate, data, study } = lab;
  const [mode, setup, scores] = [lab.mode.value, simulate.setup.value, simulate.scores.value];
  const [held, studies, figure] = [data.held.value, study.moment(), composition.value];
  const [shown, pinned, file] = [
    display.result.peek(),
    display.pinned.value,
    lab.fileResult.peek(),
  ];
  const isDone = display.status.peek().kind === 'idle';
  const { source, settings, scoring, similar } = held.chosen;
  return {
    made: [
      toLink(setup),
      scores,
      source,
      settings,
      scoring,
      similar,
      pinned?.report,
      figure,
      ...studies.made,
    ],
    restore: () => {
      lab.restore({ mode, setup });
      studies.restore();
      [simulate.scores.value, data.held.value, composition.value] = [scores, held, figure];
      lab.setResults({ shown, pinned, file });
      if (!isDone) lab.run();
    },
  };
}
