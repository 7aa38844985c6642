// Keeps the address bar and the page in step: a lesson, or the workbench with its simulation.
import { effect, signal } from '@preact/signals';
import { allSystems } from '../engine/wasm';
import { failure } from '../protocol/failure';
import { BadLink, fromLink, lessonIn, toLink } from '../sharing/link';
import type { Lab } from './lab';

/** Milliseconds of quiet before the address changes. Browsers limit how often it may, and it
 * takes them long enough to hold up a redraw. */
const QUIET = 500;

export class Address {
  /** The lesson on show, if it is not the workbench. */
  readonly lesson = signal<string | undefined>(undefined);
  /** The address as the user last gave it. Each visit is a new value. */
  readonly visit = signal({ text: '' });

  constructor(private readonly lab: Lab) {
    this.follow();
    addEventListener('hashchange', () => this.follow());
    effect(() => {
      if (lessonIn(this.visit.value.text) !== undefined) return undefined;
      const link = lab.mode.value === 'simulate' ? toLink(lab.simulate.setup.value) : '';
      const write = (): void =>
        history.replaceState(null, '', location.pathname + location.search + link);
      const timer = setTimeout(write, QUIET);
      return () => clearTimeout(timer);
    });
  }

  private follow(): void {
    const { lab } = this;
    const lesson = lessonIn(location.hash);
    if (lesson !== this.lesson.value) scrollTo(0, 0);
    this.lesson.value = lesson;
    this.visit.value = { text: location.hash };
    if (lesson !== undefined) return;
    try {
      const setup = fromLink(location.hash, allSystems());
      if (setup) lab.restore({ mode: 'simulate', setup });
      lab.resume();
    } catch (error) {
      if (!(error instanceof BadLink)) throw error;
      lab.display.fail(failure(error.message));
    }
  }
}
