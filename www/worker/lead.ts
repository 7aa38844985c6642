// The lead worker: loads the data and runs the job.
import { Data, exhibit, limitMemory, seriesCsv, type Audience } from '../pkg/engine';
import type { FileSet, Job, RunEvent } from '../protocol/messages';
import { Crew, spareMemory } from './helpers';
import { load } from './load';
import { throttle } from './throttle';

/** Milliseconds between partial results. */
const PARTIAL = 600;

export class Lead {
  private loaded?: { id: FileSet['id']; data: Data };
  private readonly crew: Crew;

  constructor(
    helpers: MessagePort[],
    private readonly post: (event: RunEvent) => void,
  ) {
    this.crew = new Crew(helpers);
  }

  cancel(): void {
    this.crew.cancelled = true;
  }

  async run(job: Job): Promise<void> {
    this.crew.cancelled = false;
    limitMemory(spareMemory());
    const host = this.crew.host((stage, share) => this.post({ kind: 'progress', stage, share }));
    let data: Data | undefined;
    try {
      if ('exhibit' in job) {
        const [figure, words] = await exhibit(job.exhibit, host);
        this.post({ kind: 'picture', figure, words });
      } else if ('series' in job) {
        this.post({ kind: 'file', bytes: seriesCsv(job.series) });
      } else {
        const { source, settings, partial = false } = job;
        data = 'simulation' in source ? Data.simulate(source.simulation) : await this.load(source);
        await data.analyze(settings, host, this.audience(partial));
      }
      this.post({ kind: 'end' });
    } catch (error) {
      // The engine throws strings for the user. Anything else is a crash.
      if (typeof error !== 'string') throw error;
      this.post({ kind: 'end', error });
    }
    if (data !== this.loaded?.data) data?.free();
  }

  private async load(source: FileSet): Promise<Data> {
    if (this.loaded?.id === source.id) return this.loaded.data;
    const data = await load(source, (stage, share) => {
      // eslint-disable-next-line @typescript-eslint/only-throw-error -- strings end a run in good order
      if (this.crew.cancelled) throw 'Cancelled.';
      this.post({ kind: 'progress', stage, share });
    });
    this.loaded?.data.free();
    this.loaded = { id: source.id, data };
    this.post({ kind: 'preview', preview: data.preview() });
    return data;
  }

  private audience(partial: boolean): Audience {
    const isDue = throttle(PARTIAL);
    return {
      wantsPartial: (settled) => partial && (settled || isDue()),
      result: (report, excerpt, brief, final) =>
        this.post({ kind: 'result', report, excerpt, brief, final }),
    };
  }
}
