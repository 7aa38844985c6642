import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import { Notice } from '../components/Notice';
import { Learn } from '../features/learn/Learn';
import type { StudyState } from '../features/study/state';
import type { Address } from './address';
import { DropTarget } from './DropTarget';
import { Footer } from './Footer';
import type { Lab } from './lab';
import { Masthead } from './Masthead';
import type { BrowserStorage } from './storage';
import { Workbench } from './Workbench';

interface Props {
  lab: Lab;
  study: StudyState;
  address: Address;
  storage: BrowserStorage;
}

export function App({ lab, study, address, storage }: Props): JSX.Element {
  const lesson = address.lesson.value;
  const drops = lab.drops.value;
  useEffect(() => {
    // Files may be dropped on a lesson.
    if (drops > 0 && address.lesson.value !== undefined) location.hash = '';
  }, [drops]);
  return (
    <>
      <Masthead lesson={lesson} />
      {lesson === undefined ? (
        <Workbench {...{ lab, study }} />
      ) : (
        <Learn key={lesson} name={lesson} store={lab.store} scheduler={lab.scheduler} />
      )}
      <Footer storage={storage} />
      <Notice />
      <DropTarget lab={lab} />
    </>
  );
}
