import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import { Ask } from '../components/Ask';
import { Notice } from '../components/Notice';
import { Composer } from '../features/figure/Composer';
import { Answers } from '../features/learn/Answers';
import { Help } from '../features/help/Help';
import { Learn } from '../features/learn/Learn';
import type { Address } from './address';
import { DropTarget } from './DropTarget';
import { Footer } from './Footer';
import type { Lab } from './lab';
import { Masthead } from './Masthead';
import type { BrowserStorage } from './storage';
import { Workbench } from './Workbench';

interface Props {
  lab: Lab;
  address: Address;
  storage: BrowserStorage;
}

export function App({ lab, address, storage }: Props): JSX.Element {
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
        <Workbench lab={lab} />
      ) : (
        <Learn
          key={lesson}
          name={lesson}
          link={address.visit.value}
          store={lab.store}
          scheduler={lab.scheduler}
        />
      )}
      <Footer storage={storage} studies={lab.study.keeper.shelved.value.length} />
      <Composer />
      <Help scheduler={lab.scheduler} />
      <Answers />
      <Ask />
      <Notice />
      <DropTarget lab={lab} takesText={lesson === undefined} />
    </>
  );
}
