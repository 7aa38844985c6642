// The workbench's state: which source is in use, and the steps that involve several features.
import { batch, computed, effect, signal } from '@preact/signals';
import { setupOf, type Result } from '../engine/result';
import type { Scheduler } from '../engine/scheduler';
import { changed, type Setup } from '../engine/setup';
import {
  stateCount,
  systemNamed,
  type Reading,
  type Settings,
  type SpikeSettings,
} from '../engine/wasm';
import type { Example } from '../features/data/examples';
import { DataState } from '../features/data/state';
import { inForce } from '../features/data/recording';
import { takeAnswers } from '../features/learn/hand-in';
import { ScoresState } from '../features/scores/state';
import type { Part } from '../features/settings/InForce';
import { SimulateState } from '../features/simulate/state';
import type { Keeper } from '../features/study/keeper';
import type { Task } from '../features/study/plan';
import { StudyState } from '../features/study/state';
import { failureOf, refuse } from '../protocol/failure';
import type { ScoringJob } from '../protocol/messages';
import { toLink } from '../sharing/link';
import { fromPacked, isReportFile, openSaved, type SavedFile } from '../sharing/saved';
import type { Id } from '../store/collection';
import { Display } from '../store/display';
import type { Store } from '../store/store';

export type Mode = 'simulate' | 'data';
export type Question = 'compute' | 'limits' | 'score' | 'trust';

export class Lab {
  readonly display: Display;
  readonly simulate: SimulateState;
  readonly data: DataState;
  readonly scores: ScoresState;
  readonly study: StudyState;

  readonly mode = signal<Mode>('simulate');
  /** The one whose answer is on show. */
  readonly question = signal<Question>('compute');
  /** How often files have been given. */
  readonly drops = signal(0);
  /** Those of the source in use. */
  readonly settings = computed(
    () => (this.mode.value === 'data' ? this.data.inForce : this.simulate.settings).value,
  );
  private readonly lastOfFiles = signal<Id | undefined>(undefined);
  /** The last result of a recording, which a simulation does not replace. */
  readonly fileResult = computed(() => this.store.results.get(this.lastOfFiles.value));

  constructor(
    readonly store: Store,
    readonly scheduler: Scheduler,
    keeper: Keeper,
  ) {
    this.display = new Display(store, scheduler);
    this.simulate = new SimulateState(this.display);
    this.data = new DataState(this.display, scheduler);
    const subject = computed<ScoringJob | undefined>(() => {
      const { simulation, settings, scores } = this.simulate;
      if (this.mode.value === 'simulate')
        return {
          source: { simulation: simulation.value },
          settings: settings.value,
          ...scores.value,
        };
      const read = this.data.read.value;
      return (
        read && {
          source: read.source,
          settings: inForce(read),
          scoring: read.scoring,
          similar: read.similar,
        }
      );
    });
    const adjustScores: ScoresState['adjust'] = (change) => {
      if (this.mode.value === 'data') this.data.adjustScores(change);
      else this.simulate.scores.value = { ...this.simulate.scores.value, ...change };
    };
    const isScoring = computed(() => this.question.value === 'score');
    this.scores = new ScoresState(this.display, scheduler, subject, adjustScores, isScoring);
    this.study = new StudyState(this, keeper);
    store.results.hold(() => [this.lastOfFiles.value]);
    effect(() => {
      const result = this.display.result.value;
      if (result?.final && 'files' in result.report.source) this.lastOfFiles.value = result.id;
    });
    this.turnTo('compute', () => this.settings.value.temporal);
    this.turnTo('score', () => this.settings.value.task);
    this.turnTo('trust', () => {
      const read = this.data.read.value;
      return read?.preview?.folded && !this.data.held.value.isShared && read.source.files;
    });
  }

  /** Shows the answer whenever there is a new `cause` for it. */
  private turnTo(question: Question, cause: () => unknown): void {
    computed(cause).subscribe((value) => value && (this.question.value = question));
  }

  run(): void {
    this[this.mode.value].run();
  }

  /** Runs the simulation, unless its result is the one on show. */
  resume(): void {
    if (this.mode.value === 'data') return;
    const shown = this.display.result.value && setupOf(this.display.result.value);
    const wanted = { ...this.simulate.setup.value, variation: undefined };
    if (shown && toLink(shown) === toLink(wanted)) this.display.stop();
    else this.run();
  }

  setMode(mode: Mode): void {
    if (mode === this.mode.value) return;
    this.mode.value = mode;
    const kept = this.fileResult.value;
    if (mode === 'data' && kept) this.display.show(kept.id);
    this.run();
  }

  /** Lays `change` over the settings of the source in use. */
  adjust(change: Settings): void {
    this[this.mode.value].adjust(change);
  }

  /** The same for the source of the result on show, which becomes the one in use. */
  amend(part: Part, change: Settings & Reading & SpikeSettings, cure = false): void {
    const [{ data }, read, shown] = [this, this.data.read.value, this.display.result.value];
    batch(() => {
      this.mode.value = shown && 'files' in shown.report.source ? 'data' : 'simulate';
      if (this.mode.value === 'simulate') this.simulate.adjust(change);
      else if (part === 'settings') data.adjust(change, cure, read);
      else if (part === 'reading') data.adjustReading(change, read);
      else data.adjustSpikes(change, read);
    });
  }

  /** Sets what is given without running it. */
  restore({
    mode,
    setup,
    data,
    own = [],
  }: {
    mode: Mode;
    setup?: Setup;
    data?: Settings;
    own?: string[];
  }): void {
    batch(() => {
      if (setup) this.simulate.restore(setup);
      if (data) this.data.close(changed({}, data), own);
      this.mode.value = mode;
    });
  }

  /** Ends the work in hand, and brings back results from elsewhere. */
  setResults({
    shown,
    pinned,
    file,
  }: Record<'shown' | 'pinned' | 'file', Result | undefined>): void {
    const idOf = (result?: Result): Id | undefined => result && this.store.results.add(result).id;
    this.lastOfFiles.value = idOf(file);
    this.display.pin(idOf(pinned));
    this.display.stop();
    this.display.show(idOf(shown));
  }

  /** Takes a recording, a study, or saved reports. */
  open(files: File[]): void {
    if (files.length === 0) return;
    const drop = ++this.drops.value;
    const reports = files.filter((file) => isReportFile(file) && !file.name.includes('/'));
    if (reports.length === 0 && files.length === 1 && !this.study.hasRecorded.value) {
      this.openRecording(files);
      return;
    }
    void this.attempt(async () => {
      if (files.some(isReportFile) && (await takeAnswers(files))) return;
      if (reports.length > 0) {
        const saved = (await openSaved(this.scheduler, files)) ?? [];
        if (drop !== this.drops.value) return;
        const isPair = saved.length <= 2 && !saved.some(({ is_study }) => is_study);
        if (isPair) await this.showReports(saved);
        else this.study.adopt(saved);
        return;
      }
      this.mode.value = 'data';
      const isTaken = await this.study.offer(files, 'dropped');
      if (!isTaken && drop === this.drops.value) this.openRecording(files);
    });
  }

  /** Simulates an example's files, and takes them as if they had been dropped. */
  openExample(example: Example): Promise<void> {
    return this.attempt(async () => {
      const opening = this.display.status.value;
      const { filesOf } = await import('../features/data/examples').catch(() =>
        refuse('The example could not be loaded. Check the connection, and reload the page.'),
      );
      const files = await filesOf(example, this.scheduler);
      if (this.display.status.value !== opening) return;
      // They must not join the user's own study.
      this.study.close();
      this.question.value = 'compute';
      this.open(files);
    });
  }

  /** Takes the files as one recording. Unless they are `pooled`, names that say otherwise give a question. */
  openRecording(files: File[], pooled = false): void {
    batch(() => {
      this.study.close();
      this.mode.value = 'data';
      this.data.take(files, pooled);
    });
  }

  /** Shows that work is in hand, and its failure if it throws one. */
  async attempt(work: () => Promise<unknown>): Promise<void> {
    const opening = { kind: 'running', stage: 'Opening', share: 0 } as const;
    this.display.stop(opening);
    try {
      await work();
      // Nothing came of it.
      if (this.display.status.value === opening) this.run();
    } catch (thrown) {
      this.display.fail(failureOf(thrown));
    }
  }

  /** A report that cannot be read changes nothing. */
  async pinReport(file: File): Promise<void> {
    try {
      await this.showReports((await openSaved(this.scheduler, [file])) ?? [], true);
    } catch (thrown) {
      this.display.fail(failureOf(thrown));
    }
  }

  /** Of two reports the first is pinned. */
  private async showReports(saved: SavedFile[], pinOnly = false): Promise<void> {
    const study = saved.find(({ is_study }) => is_study);
    if (study) refuse(`${study.name}: It is a study. Compare with the report of one result.`);
    const results = await Promise.all(saved.flatMap(({ reports }) => reports.map(fromPacked)));
    const last = pinOnly ? undefined : results.pop();
    const pinned = results[0] ?? this.display.pinned.value;
    batch(() => {
      if (last)
        this.setResults({ shown: this.setUpFor(last), pinned, file: this.fileResult.value });
      else this.display.pin(pinned && this.store.results.add(pinned).id);
    });
  }

  /** Turns to one point of a study. Its result shows at once, if there is one already. */
  inspect(source: Task['source'], result?: Result): void {
    if (source && 'simulation' in source) this.simulate.change(source.simulation);
    // The files are read all the same, so that their columns show.
    else this.data.inspect(source?.files);
    if (!result) return;
    if (!source || 'simulation' in source) this.display.stop();
    this.display.show(this.store.results.add(result).id);
  }

  /** Sets the controls as they were for a saved result, and returns it with what was asked for. */
  private setUpFor(result: Result): Result {
    const { source, settings } = result.report;
    if ('files' in source) {
      this.study.close();
      this.restore({ mode: 'data', data: settings, own: Object.keys(settings) });
      return result;
    }
    // What was filled in would not fit other parameters.
    const { simulation } = source;
    const isFolded = result.report.warnings.some(
      ({ code, cure }) => code === 'input-held' && !cure,
    );
    const given = changed(settings, {
      input: undefined,
      time: undefined,
      trial: settings.trial ? undefined : settings.trial,
      states: settings.states?.length === stateCount(simulation) ? undefined : settings.states,
      hold: isFolded ? undefined : settings.hold,
    });
    if (systemNamed(simulation.system))
      this.restore({ mode: 'simulate', setup: { simulation, settings: given } });
    return { ...result, given };
  }
}
