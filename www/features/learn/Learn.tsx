// Loads one lesson, and leads on to its neighbours.
import type { JSX } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Scheduler } from '../../engine/scheduler';
import { lessonLink } from '../../sharing/link';
import type { Store } from '../../store/store';
import { LESSONS } from './list';
import { LessonContext, LessonState } from './state';
import './learn.css';

interface Props {
  name: string;
  store: Store;
  scheduler: Scheduler;
}

export function Learn({ name, store, scheduler }: Props): JSX.Element {
  const [state] = useState(() => new LessonState(name, store, scheduler));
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
              Lesson {index + 1} of {LESSONS.length}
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
