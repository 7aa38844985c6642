import type { JSX } from 'preact';
import { help } from '../components/Defined';
import { Menu } from '../components/Menu';
import { Undo } from '../components/Undo';
import { TOPICS } from '../features/help/Help';
import { COURSES } from '../features/learn/list';
import { lessonLink } from '../sharing/link';
import icon from './icon.svg';
import { update } from './offline';

/** `lesson` is the one on show, if it is not the workbench. */
export function Masthead({ lesson }: { lesson?: string }): JSX.Element {
  return (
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
      {lesson === undefined && <Undo />}
      <nav aria-label="Sections">
        <a href="#" aria-current={lesson === undefined ? 'page' : undefined}>
          Workbench
        </a>
        <Menu title="Learn" class={lesson === undefined ? '' : 'current'}>
          {COURSES.map(([course, , lessons]) => [
            <small key={course}>{course}</small>,
            lessons.map(({ name, title }, index) => (
              <a
                key={name}
                data-testid="lesson"
                href={lessonLink(name)}
                aria-current={name === lesson ? 'page' : undefined}
              >
                <b>{index + 1}</b> {title}
              </a>
            )),
          ])}
        </Menu>
        <Menu title="Help">
          {TOPICS.map((topic) => (
            <button key={topic} type="button" onClick={() => (help.value = { topic })}>
              {topic}
            </button>
          ))}
        </Menu>
      </nav>
    </header>
  );
}
