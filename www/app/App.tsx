import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import { lessonLink, type Address } from './address';
import icon from './icon.svg';
import type { Keeper } from './storage';
import type { Lanes } from '../engine/scheduler';
import { Learn } from '../features/learn/Learn';
import { LESSONS } from '../features/learn/list';
import { update } from './offline';
import type { Lab } from './lab';
import type { Sweeper } from '../features/study/state';
import { DropTarget } from './DropTarget';
import { Footer } from './Footer';
import { Menu } from '../components/Menu';
import { Notice } from '../components/Notice';
import { Workbench } from './Workbench';

interface Props {
  lab: Lab;
  lanes: Lanes;
  sweeper: Sweeper;
  address: Address;
  keeper: Keeper;
}

export function App({ lab, lanes, sweeper, address, keeper }: Props): JSX.Element {
  const lesson = address.lesson.value;
  const drops = lab.drops.value;
  useEffect(() => {
    // Files may be dropped on a lesson.
    if (drops > 0 && address.lesson.value !== undefined) location.hash = '';
  }, [drops]);
  return (
    <>
      <header class="masthead">
        <h1>
          <img src={icon} alt="" />
          Capacity Lab
        </h1>
        <p>What does this dynamical system compute?</p>
        <p class="promise">Runs on this device. Your data goes nowhere.</p>
        {update.value && (
          <button
            type="button"
            class="button"
            title="A new release has arrived"
            onClick={update.value}
          >
            Reload to update
          </button>
        )}
        <nav aria-label="Sections">
          <a href="#" aria-current={lesson === undefined ? 'page' : undefined}>
            Workbench
          </a>
          <Menu title="Learn" class={lesson === undefined ? '' : 'current'}>
            {LESSONS.map(({ name, title }, index) => (
              <a
                key={name}
                data-testid="lesson"
                href={lessonLink(name)}
                aria-current={name === lesson ? 'page' : undefined}
              >
                <b>{index + 1}</b> {title}
              </a>
            ))}
          </Menu>
        </nav>
      </header>
      {lesson === undefined ? (
        <Workbench {...{ lab, lanes, sweeper }} />
      ) : (
        <Learn key={lesson} name={lesson} lanes={lanes} />
      )}
      <Footer keeper={keeper} />
      <Notice />
      <DropTarget lab={lab} />
    </>
  );
}
