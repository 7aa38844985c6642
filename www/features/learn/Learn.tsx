// Loads one lesson, and leads on to its neighbours.
import { signal } from '@preact/signals';
import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { lessonLink } from '../../app/address';
import type { Lanes } from '../../engine/scheduler';
import { ClassroomContext, type Classroom } from './state';
import { LESSONS } from './list';

export function Learn({ name, lanes }: { name: string; lanes: Lanes }): JSX.Element {
  const [classroom] = useState<Classroom>(() => ({
    lanes,
    batches: signal([]),
    full: signal(false),
  }));
  const [loaded, setLoaded] = useState<{ default: () => JSX.Element } | 'failed'>();
  const index = LESSONS.findIndex((lesson) => lesson.name === name);
  const [before, lesson, after] = [-1, 0, 1].map((step) => LESSONS[index + step]);
  useEffect(() => {
    lesson?.load().then(setLoaded, () => setLoaded('failed'));
    const { title } = document;
    if (lesson) document.title = `${lesson.title} · Capacity Lab`;
    return () => void (document.title = title);
  }, [lesson]);
  return (
    <main class="learn">
      <header>
        <h2>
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
        <ClassroomContext.Provider value={classroom}>
          <loaded.default />
        </ClassroomContext.Provider>
      )}
    </main>
  );
}
