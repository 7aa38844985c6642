// The lead worker: loads the data and runs the job.
import {
  Data,
  Figures,
  lessonFigure,
  limitMemory,
  seriesCsv,
  type Audience,
  type Preview,
} from '../pkg/engine';
import { failureOf, refuse } from '../protocol/failure';
import type { Analysis, FromWorker, Job, FileSource, ScoringJob } from '../protocol/messages';
import { rolesOn } from '../protocol/roles';
import { packed, savedText } from '../protocol/saved';
import { formats } from './formats';
import { Helpers } from './helpers';
import { load } from './load';
import { spareMemory } from './memory';
import { piece } from './pieces';
import { assembled, opened } from './saved';
import { survey } from './survey';

/** The least time between partial results: in milliseconds, and in multiples of what the last one took. */
const PARTIAL = 600;
const PARTIAL_COSTS = 10;
/** Bytes of a file's start that the page shows. */
const PREVIEW = 1 << 16;

export class Lead {
  private loaded?: { id: FileSource['id']; data: Data; preview: Preview };
  private packing?: Promise<void>;
  private readonly helpers: Helpers;

  constructor(
    ports: MessagePort[],
    private readonly post: (message: FromWorker) => void,
  ) {
    this.helpers = new Helpers(ports);
  }

  cancel(): void {
    this.helpers.cancelled = true;
  }

  async run(job: Job): Promise<void> {
    this.helpers.cancelled = false;
    limitMemory(spareMemory());
    const host = this.helpers.host((stage, share) => this.post({ kind: 'progress', stage, share }));
    let data: Data | undefined;
    try {
      if ('figure' in job) {
        const [figure, words] = await lessonFigure(job.figure, host);
        this.post({ kind: 'picture', figure, words });
      } else if ('startOf' in job) {
        const start = await piece(job.startOf, 0, PREVIEW);
        this.post({ kind: 'text', text: (await formats()).firstText(start, job.encoding) ?? '' });
      } else if ('offered' in job) {
        const found = await survey(job, (stage, share) => this.progress(stage, share));
        if (found) this.post({ kind: 'roster', roster: found[0], intake: found[1] });
      } else if ('savedIn' in job) {
        const saved = await opened(job.savedIn, (stage, share) => this.progress(stage, share));
        this.post({ kind: 'opened', ...saved });
      } else if ('pieces' in job) {
        this.post({ kind: 'study', file: await assembled(job.pieces) });
      } else if ('series' in job) {
        this.post({ kind: 'file', bytes: seriesCsv(job.series) });
      } else {
        const { source, settings } = job;
        data = 'simulation' in source ? Data.simulate(source.simulation) : await this.load(source);
        if ('scoring' in job) {
          await data.score(settings, job.scoring, await this.similar(job), host, (scores, final) =>
            this.post({ kind: 'scores', scores, final }),
          );
        } else {
          const preview = 'files' in source && this.loaded?.preview;
          if (preview && job.partial) this.post({ kind: 'preview', preview });
          const own = preview ? rolesOn(preview, settings, job.columns) : settings;
          const audience = this.audience({ ...job, settings: own });
          await (job.standIn
            ? data.analyzeStandIn(own, job.standIn.simulation, host, audience)
            : data.analyze(own, host, audience));
        }
      }
      await this.packing;
      this.post({ kind: 'end' });
    } catch (thrown) {
      this.post({ kind: 'end', failure: failureOf(thrown) });
    }
    if (data !== this.loaded?.data) data?.free();
  }

  private progress(stage: string, share: number): void {
    if (this.helpers.cancelled) refuse('Cancelled.');
    this.post({ kind: 'progress', stage, share });
  }

  private async load(source: FileSource): Promise<Data> {
    if (this.loaded?.id === source.id) return this.loaded.data;
    const data = await load(source, (stage, share) => this.progress(stage, share));
    this.loaded?.data.free();
    this.loaded = undefined;
    this.loaded = { id: source.id, data, preview: data.preview() };
    return data;
  }

  /** It is read in the way that the first recording is. */
  private async similar({ source, similar }: ScoringJob): Promise<Data | undefined> {
    const reading = 'files' in source ? source.reading : {};
    return similar && load({ id: 0, files: [similar], spikes: {}, reading }, () => undefined);
  }

  private audience({ partial = false, saved, source, settings: given }: Analysis): Audience {
    let asked = performance.now();
    // A simulator's first round is shown at once, since a hand may be on its slider.
    let due = 'simulation' in source ? asked : asked + PARTIAL;
    return {
      wantsPartial: (urgent) => {
        asked = performance.now();
        return partial && (urgent || asked >= due);
      },
      result: (report, excerpt, digest, final) => {
        if (!saved) {
          this.post({ kind: 'result', report, excerpt, digest, final, given });
          const now = performance.now();
          due = now + Math.max(PARTIAL, PARTIAL_COSTS * (now - asked));
          return;
        }
        const figures = new Figures(JSON.stringify(report), excerpt);
        this.packing = packed(savedText(figures.slim(), figures)).then((bytes) =>
          this.post({ kind: 'saved', report: bytes, digest }),
        );
        figures.free();
      },
    };
  }
}
