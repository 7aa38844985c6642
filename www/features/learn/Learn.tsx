// Loads one lesson, and leads on to its neighbours.
import type { JSX } from 'preact';
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { Scheduler } from '../../engine/scheduler';
import { lessonIn, lessonLink } from '../../sharing/link';
import type { Store } from '../../store/store';
import { COURSES, LESSONS } from './list';
import { LessonContext, LessonState } from './state';
import './learn.css';

interface Props {
  name: string;
  /** The address by which it was last opened. */
  link: { text: string };
  store: Store;
  scheduler: Scheduler;
}

/** Milliseconds of quiet before the address follows the controls. */
const QUIET = 300;

export function Learn({ name, link, store, scheduler }: Props): JSX.Element {
  const [state] = useState(() => new LessonState(name, store, scheduler));
  useMemo(() => state.follow(link.text), [link]);
  const own = state.link;
  useEffect(() => {
    const timer = setTimeout(
      () => lessonIn(location.hash) === name && history.replaceState(null, '', own),
      QUIET,
    );
    return () => clearTimeout(timer);
  }, [own]);
  const [course, part, parts = []] =
    COURSES.find(([, , all]) => all.some((one) => one.name === name)) ?? [];
  const [loaded, setLoaded] = useState<{ default: () => JSX.Element } | 'failed'>();
  const index = LESSONS.findIndex((lesson) => lesson.name === name);
  const [before, lesson, after] = [-1, 0, 1].map((step) => LESSONS[index + step]);
  useEffect(() => {
    lesson?.load().then(setLoaded, () => setLoaded('failed'));
    const { title } = document;
    if (lesson) document.title = `${lesson.title} · Capacity Lab`;
    return () => void (document.title = title);
  }, [lesson]);
  const heading = useRef<HTMLHeadingElement>(null);
  useLayoutEffect(() => {
    // The link that led here is gone, and the focus with it.
    if (document.activeElement === document.body) heading.current?.focus({ preventScroll: true });
  }, []);
  return (
    <main class="learn">
      <header>
        <h2 ref={heading} tabIndex={-1}>
          {lesson && (
            <small>
              {course} · {part} {parts.indexOf(lesson) + 1} of {parts.length}
            </small>
          )}{' '}
          {lesson?.title ?? 'There is no such lesson'}
        </h2>
        <nav aria-label="Lessons">
          {before && <a href={lessonLink(before.name)}>← Back</a>}
          {after && <a href={lessonLink(after.name)}>{after.title} →</a>}
        </nav>
      </header>
      {loaded === 'failed' && (
        <p class="alert" role="alert">
          The lesson could not be loaded. Check the connection, and reload the page.
        </p>
      )}
      {typeof loaded === 'object' && (
        <LessonContext.Provider value={state}>
          <loaded.default />
        </LessonContext.Provider>
      )}
    </main>
  );
}
