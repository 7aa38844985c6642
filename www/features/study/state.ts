// The workbench's two studies: the simulator's sweep, which follows its set-up, and the one of recordings.
import { batch, computed, effect, signal, untracked, type ReadonlySignal } from '@preact/signals';
import { notice } from '../../components/save';
import type { Moment } from '../../components/Undo';
import type { Result } from '../../engine/result';
import type { Scheduler } from '../../engine/scheduler';
import type { Setup } from '../../engine/setup';
import type { Row } from '../../engine/wasm';
import { failure, refuse } from '../../protocol/failure';
import type { Conditions } from '../../protocol/messages';
import { toLink } from '../../sharing/link';
import { fromPacked, isReportFile, openSaved, type SavedFile } from '../../sharing/saved';
import type { Display } from '../../store/display';
import { fromSavedFiles } from './file';
import { contains, joined, nameFor, surveyed, without } from './intake';
import { joining } from './joining';
import type { Keeper } from './keeper';
import { filePlan, simulationStamp, sweepIn, sweepPlan, type Task } from './plan';
import { blank, freshId, stamp, type Contents } from './record';
import { DRAFT } from './shelf';
import { Study } from './study';

/** What the studies need of the workbench around them. */
interface Subject {
  readonly scheduler: Scheduler;
  readonly display: Display;
  readonly mode: ReadonlySignal<'simulate' | 'data'>;
  readonly simulate: { readonly setup: ReadonlySignal<Setup> };
  readonly data: {
    readonly conditions: ReadonlySignal<Conditions>;
    /** The conditions with which other files would start. */
    fresh(): Conditions;
    /** While there are shared conditions, they apply to every file that is opened. */
    share(conditions: Conditions | undefined): void;
  };
  restore(given: { mode: 'simulate' | 'data'; setup?: Setup }): void;
  /** Turns to one source, with its result if there is one already. */
  inspect(source: Task['source'], result?: Result): void;
}

export class StudyState {
  readonly swept: Study;
  readonly recorded: Study;
  /** While this is set, the studies leave the workers to others. */
  readonly paused = signal(true);
  /** What the last files left to be said. */
  readonly notes = signal<string[]>([]);
  readonly hasRecorded = computed(() => this.recorded.record.value.roster.rows.length > 0);
  /** The one that belongs to the source in use. */
  readonly shown = computed(() =>
    this.subject.mode.value === 'data' ? this.recorded : this.swept,
  );
  private readonly openLabel = signal<string | undefined>(undefined);
  /** The point whose result the workbench shows, or -1. */
  readonly openPoint = computed(() => {
    const [study, own] = [
      this.shown.value,
      simulationStamp(this.subject.simulate.setup.value.simulation),
    ];
    const points = study.plan.value?.points ?? [];
    return points.findIndex(({ label, tasks }) =>
      study === this.swept ? tasks[0]?.of[0] === own : label === this.openLabel.value,
    );
  });
  private readonly requests = { files: new AbortController(), point: new AbortController() };

  constructor(
    private readonly subject: Subject,
    readonly keeper: Keeper,
  ) {
    const { scheduler, simulate, mode, data } = subject;
    const during = (source: string) => (): boolean => !this.paused.value && mode.value === source;
    this.swept = new Study(
      scheduler,
      () => simulate.setup.value.variation && sweepPlan(simulate.setup.value),
      during('simulate'),
    );
    this.recorded = new Study(
      scheduler,
      ({ record, files }) =>
        record.value.roster.rows.length > 0
          ? filePlan({ record: record.value, files: files.value })
          : undefined,
      during('data'),
    );
    this.swept.change({ id: DRAFT });
    effect(() => {
      const conditions = data.conditions.value;
      const isChanged = stamp(conditions) !== stamp(this.recorded.record.peek().conditions);
      if (this.hasRecorded.value && isChanged) this.recorded.change({ conditions });
    });
    effect(() => this.followSetup(simulate.setup.value));
  }

  /** Brings back the studies that were open, and keeps all that follows. */
  async start(): Promise<void> {
    const { keeper, swept, recorded } = this;
    const place = await keeper.start();
    const sweep = await keeper.load(place.swept ?? DRAFT);
    const files = await keeper.load(String(place.recorded));
    batch(() => {
      if (sweep) swept.take(sweep);
      this.followSetup(this.subject.simulate.setup.value);
      if (files) this.hold(files);
      if (files) this.openLabel.value = place.point;
    });
    // The point that was open is read again once it is in view, so that its roles and cures work.
    let isDue = !!files;
    effect(() => {
      if (!isDue || this.paused.value || this.shown.value !== recorded) return;
      isDue = false;
      untracked(
        () =>
          recorded.plan.value?.points[this.openPoint.value]?.tasks[0]?.source &&
          void this.open(this.openPoint.value),
      );
    });
    keeper.follow(swept);
    keeper.follow(recorded);
    effect(() =>
      keeper.remember({
        swept: swept.record.value.id,
        recorded: recorded.record.value.id,
        point: this.openLabel.value,
      }),
    );
  }

  /** A sweep with a name can be extended. Any other change leaves it as it is, and starts one without. */
  private followSetup(setup: Setup): void {
    const [{ id, link }, plan] = [this.swept.record.peek(), this.swept.plan.peek()];
    if (id === DRAFT || !plan) return;
    const stamps = new Set(plan.points.flatMap(({ tasks }) => tasks.flatMap(({ of }) => of)));
    const old = sweepIn(link)?.plan;
    const isExtended =
      old?.under === plan.under &&
      old.points.every(({ tasks }) => tasks.every(({ of }) => stamps.has(of[0] ?? '')));
    if (!isExtended) this.keeper.leave(untracked(() => this.swept.contents));
    this.swept.change(
      isExtended ? { link: toLink(setup) } : { id: DRAFT, name: '', link: undefined },
    );
  }

  rename(study: Study, name: string): void {
    if (!name) return;
    const isDraft = study.record.value.id === DRAFT;
    study.change(
      isDraft ? { name, id: freshId(), link: toLink(this.subject.simulate.setup.value) } : { name },
    );
  }

  /**
   * Takes files for a study if they are `wanted` for one, or look like one. They join the open one if they
   * fit it, or are to be `added`. Resolves with whether they were dealt with, and throws a failure.
   */
  async offer(offered: File[], how: 'dropped' | 'wanted' | 'added'): Promise<boolean> {
    const signal = this.begin('files');
    const open = (): Contents | undefined =>
      this.hasRecorded.value ? this.recorded.contents : undefined;
    if (
      offered.some(isReportFile) &&
      offered.every((file) => isReportFile(file) || file.name.includes('/.'))
    ) {
      const saved = await openSaved(this.subject.scheduler, offered.filter(isReportFile), signal);
      if (saved) this.adopt(saved, how === 'added' ? open() : undefined);
      return true;
    }
    const survey = (
      base: Contents,
      wanted: boolean,
      files = offered,
    ): ReturnType<typeof surveyed> =>
      surveyed(
        this.subject.scheduler,
        { offered: files, roster: base.record.roster, wanted },
        signal,
      );
    const [old, isAsked] = [how === 'wanted' ? undefined : open(), how !== 'dropped'];
    const more = old && (await survey(old, isAsked));
    let found = offered.length > 1 || how === 'added' ? await survey(blank(), isAsked) : undefined;
    const joiners =
      more && !signal.aborted ? await joining(old.record, more, found, isAsked) : 'apart';
    if (!joiners) return true;
    let base = joiners === 'apart' ? undefined : open();
    if (base && joiners !== 'apart')
      found = joiners === more?.offered ? more : await survey(base, true, joiners);
    if (!found) return signal.aborted;
    // The folder of a study that was kept may be given again, with more in it.
    const [fresh, shelved] = [found, this.keeper.shelved.value];
    const earlier = more ? undefined : shelved.find(({ record }) => contains(record.roster, fresh));
    const kept = earlier && (await this.keeper.load(earlier.record.id));
    if (kept) [base, found] = [kept, await survey(kept, true)];
    if (!found || signal.aborted) return true;
    if (found.roster.rows.length === 0) refuse('None of these files is a recording.');
    this.show(
      joined(base ?? blank({ name: nameFor(found), conditions: this.subject.data.fresh() }), found),
    );
    this.notes.value = found.notes.map(({ message }) => message);
    if (base) notice.value = { message: `The files went into the study “${base.record.name}”.` };
    return true;
  }

  /** Saved reports and studies become a study, or join the `base`. Throws a failure. */
  adopt(saved: SavedFile[], base?: Contents): void {
    this.begin('files');
    this.show(fromSavedFiles(saved, base));
  }

  async reopen(id: string): Promise<void> {
    const signal = this.begin('files');
    const isOpen = [this.swept, this.recorded].find(({ record }) => record.value.id === id);
    const contents = isOpen?.contents ?? (await this.keeper.load(id));
    if (!contents) refuse('This study is no longer in the browser’s storage.');
    if (!signal.aborted) this.show(contents);
  }

  /** The study stays in the browser's storage. */
  close(): void {
    this.begin('files');
    this.begin('point');
    if (!this.hasRecorded.value) return;
    batch(() => {
      this.keeper.leave(this.recorded.contents);
      this.recorded.take(blank());
      this.subject.data.share(undefined);
      [this.openLabel.value, this.notes.value] = [undefined, []];
    });
  }

  async remove(id: string): Promise<void> {
    const isOpen = [this.swept, this.recorded].find(({ record }) => record.value.id === id);
    const contents = isOpen?.contents ?? (await this.keeper.load(id));
    if (id === this.recorded.record.value.id) this.close();
    if (id === this.swept.record.value.id)
      this.swept.change({ id: DRAFT, name: '', link: undefined });
    if (contents) await this.keeper.setDeleted([...this.keeper.deleted.value, contents]);
  }

  removeFile(row: Row): void {
    if (this.recorded.record.value.roster.rows.length > 1)
      this.show(without(this.recorded.contents, row));
    else void this.remove(this.recorded.record.value.id);
  }

  /** Going back keeps what has been computed since. */
  moment(): Moment {
    const { swept, recorded, keeper } = this;
    const records = [swept.record.value, recorded.record.value];
    const [sweep, files, label] = untracked(
      () => [swept.contents, recorded.contents, this.openLabel.value] as const,
    );
    const deleted = keeper.deleted.value;
    const back = (study: Study, then: Contents): void => {
      const now = study.contents;
      const runs =
        now.record.id === then.record.id ? [...new Set([...then.runs, ...now.runs])] : then.runs;
      if (now.record.id !== then.record.id) keeper.leave(now);
      study.take({ ...then, runs });
    };
    return {
      made: [...records, deleted],
      restore: () => {
        this.begin('files');
        this.begin('point');
        back(swept, sweep);
        back(recorded, files);
        [this.openLabel.value, this.notes.value] = [label, []];
        void keeper.setDeleted(deleted);
      },
    };
  }

  /** Shows one point's result in the workbench. */
  async open(index: number): Promise<void> {
    const study = this.shown.value;
    const [point, standing] = [study.plan.value?.points[index], study.standings.value[index]];
    const [task, signal] = [point?.tasks[0], this.begin('point')];
    if (!point || !task || !standing) return;
    const run = standing.runs.find(
      ({ of, result }) => result && (!task.source || of[0] === task.of[0]),
    );
    const given =
      run?.under === study.plan.value?.under ? study.plan.value?.conditions.settings : undefined;
    const result = run?.result && (await fromPacked(run.result.report).catch(() => undefined));
    if (signal.aborted || study !== this.shown.value) return;
    batch(() => {
      if (result ?? task.source) this.subject.inspect(task.source, result && { ...result, given });
      else
        this.subject.display.fail(
          failure(
            `${point.label}: ${standing.failures[0] ?? 'Its report can no longer be read. Add its files again.'}`,
          ),
        );
      if (study === this.recorded && (result ?? task.source)) this.openLabel.value = point.label;
    });
  }

  /** Of the files and points that the user asks for, only the last count. */
  private begin(kind: 'files' | 'point'): AbortSignal {
    this.requests[kind].abort();
    return (this.requests[kind] = new AbortController()).signal;
  }

  private hold(contents: Contents): void {
    this.keeper.leave(this.recorded.contents);
    this.subject.data.share(contents.record.conditions);
    this.recorded.take(contents);
  }

  private show(contents: Contents): void {
    const { link, id } = contents.record;
    const setup = sweepIn(link)?.setup;
    if (link !== undefined && !setup) refuse('The set-up of this study is damaged.');
    const label = id === this.recorded.record.value.id ? this.openLabel.value : undefined;
    batch(() => {
      this.subject.restore({ mode: setup ? 'simulate' : 'data', setup });
      if (setup) this.keeper.leave(this.swept.contents);
      if (setup) this.swept.take(contents);
      else this.hold(contents);
      this.notes.value = [];
    });
    const [points, standings] = [
      this.shown.value.plan.value?.points ?? [],
      this.shown.value.standings.value,
    ];
    const earlier = points.findIndex((point) => point.label === label);
    const usable = standings.findIndex(
      ({ runs, due }) => due.length > 0 || runs.some(({ result }) => result),
    );
    this.subject.display.stop();
    void this.open(earlier < 0 ? Math.max(usable, 0) : earlier);
  }
}
