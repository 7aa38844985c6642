// A study as one file, and saved studies and reports as a study. `docs/studies.md` describes the file.
import { changed, portable } from '../../engine/setup';
import { adopt, aroundReports } from '../../engine/wasm';
import { refuse, stop } from '../../protocol/failure';
import type { SavedFile } from '../../sharing/saved';
import {
  blank,
  fieldsOf,
  freshId,
  listOf,
  soundOrigin,
  soundRecord,
  stampOf,
  type Contents,
  type Origin,
  type Run,
  type StudyRecord,
} from './record';
import type { Study } from './study';

/** A sweep needs the `link` to its set-up. Throws a failure if the file would be too large to be opened again. */
export async function toFile(study: Study, link?: string): Promise<Blob> {
  const [plan, standings, record] = [study.plan.value, study.standings.value, study.record.value];
  const finished = standings.map(({ runs }) =>
    runs.flatMap(({ result, of, under }) => (result ? [{ ...result, of, under }] : [])),
  );
  const points = (plan?.points ?? []).map(({ label, values }, index) => ({
    value: plan?.named ? label : Number(label),
    values,
    errors: standings[index]?.failures ?? [],
    reports: (finished[index] ?? []).map(() => null),
  }));
  const origins = finished.map((runs) => runs.map(({ of, under }): Origin => ({ of, under })));
  const workbench = { record: { ...record, link, id: undefined, keepsFiles: undefined }, origins };
  const { axis = '', parameters } = plan ?? {};
  const reports = finished.flat().map(({ report }) => report);
  const pieces = aroundReports(JSON.stringify({ axis, parameters, workbench, points }));
  const job = { pieces: pieces.flatMap((piece, index) => [piece, reports[index] ?? '']) };
  let file = new Blob();
  const failure = await study.scheduler.run({
    job,
    cores: 'all',
    onEvent: (event) => event.kind === 'study' && ({ file } = event),
  });
  return failure ? stop(failure) : file;
}

type Outcome = Pick<Run, 'result' | 'failure'>;

function outcomesOf({ points, reports }: SavedFile): Outcome[][] {
  const left = [...reports];
  return points.map(([, digests, errors]) => [
    ...digests.map((digest) => ({ result: { digest, report: left.shift() ?? new Blob() } })),
    ...errors.map((failure) => ({ failure })),
  ]);
}

/** What the page adds to a study that it saves. */
function ownPart(workbench: string): { record: StudyRecord; origins: Origin[][] } {
  const { record, origins } = fieldsOf(JSON.parse(workbench));
  return {
    record: soundRecord(record),
    origins: listOf(origins).map((point) => listOf(point).map(soundOrigin)),
  };
}

/** The page's own file comes back as it was saved. Any others are joined, to the `base` if there is one. */
export function fromSavedFiles(all: SavedFile[], base?: Contents): Contents {
  const [points, { name: file = '', workbench, settings = {} } = {}] = [
    all.flatMap(outcomesOf),
    all[0],
  ];
  const name =
    all.length > 1 ? `${all.length} saved results` : file.replace(/(\.study)?\.json(\.gz)?$/i, '');
  const own = workbench === undefined ? undefined : ownPart(workbench);
  if (own && all.length === 1 && !base) {
    const runs = points.flatMap((outcomes, point) =>
      outcomes.flatMap(({ result }, turn) => {
        const origin = own.origins[point]?.[turn];
        if (result && !origin)
          refuse(`${file}: The study is damaged (a report lacks its origin). Save it again.`);
        return origin && result ? [{ id: freshId(), ...origin, result }] : [];
      }),
    );
    return { ...blank({ ...own.record, id: freshId(), name: own.record.name || name }), runs };
  }
  // A report has its washout filled in, which would not suit another recording.
  const conditions = {
    settings: changed(portable(settings), { washout: undefined }),
    reading: {},
    spikes: {},
  };
  const {
    record,
    runs: old,
    files: recordings,
  } = base ?? blank({ name, grouped: false, conditions });
  const roster = adopt(
    record.roster,
    all.flatMap((saved) => saved.points.map(([about]) => about)),
  );
  const runs = roster.rows.slice(record.roster.rows.length).flatMap((row, point) =>
    (points[point] ?? []).map((outcome) => ({
      id: freshId(),
      of: [stampOf(row)],
      ...outcome,
    })),
  );
  return { record: { ...record, roster }, runs: [...old, ...runs], files: recordings };
}
