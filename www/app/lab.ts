// The workbench's state: which source is in use, and the steps that involve several features.
import { batch, computed, effect, signal } from '@preact/signals';
import { setupOf, type Result } from '../engine/result';
import type { Scheduler } from '../engine/scheduler';
import { changed, type Setup } from '../engine/setup';
import { stateCount, systemNamed, type Settings } from '../engine/wasm';
import type { Example } from '../features/data/examples';
import { DataState } from '../features/data/state';
import { ScoresState } from '../features/scores/state';
import { SimulateState } from '../features/simulate/state';
import type { Keeper } from '../features/study/keeper';
import type { Task } from '../features/study/plan';
import { StudyState } from '../features/study/state';
import { failureOf, refuse } from '../protocol/failure';
import { toLink } from '../sharing/link';
import { fromSaved, isReportFile, openSaved, type SavedFile } from '../sharing/saved';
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
    this.data = new DataState(store, this.display, scheduler);
    const subject = computed(() => {
      const simulation = { simulation: this.simulate.simulation.value };
      const source = this.mode.value === 'data' ? this.data.recording.value : simulation;
      return source && { source, settings: this.settings.value };
    });
    const isScoring = computed(() => this.question.value === 'score');
    this.scores = new ScoresState(this.display, scheduler, subject, isScoring);
    this.study = new StudyState(this, keeper);
    store.results.hold(() => [this.lastOfFiles.value]);
    effect(() => {
      const result = this.display.result.value;
      if (result?.final && 'files' in result.report.source) this.lastOfFiles.value = result.id;
    });
    this.turnTo('compute', () => this.settings.value.temporal);
    this.turnTo('score', () => this.settings.value.task);
    this.turnTo('trust', () => {
      const { preview, isShared, recording } = this.data;
      return preview.value?.folded && !isShared.value && recording.value?.files;
    });
  }

  /** Shows the answer whenever there is a new `cause` for it. */
  private turnTo(question: Question, cause: () => unknown): void {
    computed(cause).subscribe((value) => value && (this.question.value = question));
  }

  run(): void {
    this.data.giveUpUnreadable();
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

  /** Lays `change` over the settings of a source, and turns to that source. */
  adjust(change: Settings, mode = this.mode.value, cure = false): void {
    const { settings } = this.simulate;
    batch(() => {
      this.mode.value = mode;
      if (mode === 'data') {
        this.data.adjust(change, cure);
        return;
      }
      settings.value = changed(settings.value, change);
      this.run();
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
      if (data) [this.data.settings.value, this.data.own.value] = [changed({}, data), own];
      this.mode.value = mode;
    });
  }

  /** Brings back results from elsewhere. What is not given stays. */
  restoreResults({
    shown,
    pinned,
    file,
  }: Partial<Record<'shown' | 'pinned' | 'file', Result>>): void {
    const { display, store } = this;
    if (file) this.lastOfFiles.value = store.results.add(file).id;
    if (pinned) display.pin(store.results.add(pinned).id);
    if (!shown) return;
    display.stop();
    display.show(store.results.add(shown).id);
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
    this.display.stop({ kind: 'running', stage: 'Opening', share: 0 });
    try {
      await work();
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
    const texts = await Promise.all(
      saved.flatMap(({ reports }) => reports.map((one) => one.text())),
    );
    const results = texts.map(fromSaved);
    const last = pinOnly ? undefined : results.pop();
    batch(() => this.restoreResults({ shown: last && this.setUpFor(last), pinned: results[0] }));
  }

  /** Turns to one point of a study. Its result shows at once, if there is one already. */
  inspect(source: Task['source'], result?: Result): void {
    if (!source) this.data.close();
    else if ('simulation' in source) this.simulate.change(source.simulation);
    // The files are read all the same, so that their columns show.
    else this.data.open(source.files);
    if (!result) return;
    if (!source || 'simulation' in source) this.display.stop();
    this.display.show(this.store.results.add(result).id);
  }

  /** Sets the controls as they were for a saved result, and returns it with what was asked for. */
  private setUpFor(result: Result): Result {
    const { source, settings } = result.report;
    if ('files' in source) {
      this.study.close();
      this.data.close();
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
