// A study as one file, and saved studies and reports as a study. `docs/studies.md` describes the file.
import { changed, portable } from '../../engine/setup';
import { adopt, checkStudy, type Foundling, type Report } from '../../engine/wasm';
import { refuse } from '../../protocol/failure';
import { fromParsed, MAX_BYTES, readJson } from '../../sharing/saved';
import {
  blank,
  fieldsOf,
  FORMAT,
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

/** An object's JSON with one more field, whose value is already text. */
const including = (fields: object, name: string, items: BlobPart[][]): BlobPart[] => [
  `${JSON.stringify(fields).slice(0, -1)},"${name}":[`,
  ...items.flatMap((item, index) => (index > 0 ? [',', ...item] : item)),
  ']}',
];

/** A sweep needs the `link` to its set-up. Throws a failure if the file would be too large to be opened again. */
export function toFile(study: Study, link?: string): Blob {
  const [plan, standings, record] = [study.plan.value, study.standings.value, study.record.value];
  const finished = standings.map(({ runs }) =>
    runs.flatMap(({ result, of, under }) => (result ? [{ ...result, of, under }] : [])),
  );
  const points = (plan?.points ?? []).map(({ label, values }, index) => {
    const value = plan?.named ? label : Number(label);
    const reports = finished[index]?.map(({ report }) => [report]) ?? [];
    return including({ value, values, errors: standings[index]?.failures }, 'reports', reports);
  });
  const origins = finished.map((runs) => runs.map(({ of, under }): Origin => ({ of, under })));
  const workbench = { record: { ...record, link, id: undefined, keepsFiles: undefined }, origins };
  const file = new Blob(
    including(
      { format: FORMAT, axis: plan?.axis, parameters: plan?.parameters, workbench },
      'points',
      points,
    ),
  );
  if (file.size > MAX_BYTES)
    refuse(
      `This study has over ${MAX_BYTES / 1e6} MB, which is too much for one file. Save its table, or leave some files out.`,
    );
  return file;
}

type Outcome = Pick<Run, 'result' | 'failure'>;

interface Saved {
  points: { about: Foundling; outcomes: Outcome[] }[];
  /** Of its first report. */
  settings?: Report['settings'];
  /** What the page adds to a study that it saves. */
  own?: { record: StudyRecord; origins: Origin[][] };
}

function understood(json: unknown, name: string): Saved {
  const saved: Saved = { points: [] };
  const checked = (given: unknown): [Report, Outcome] => {
    const { report, figures } = fromParsed(given);
    const digest = figures.engine.digest();
    figures.engine.free();
    saved.settings ??= report.settings;
    return [report, { result: { digest, report: new Blob([JSON.stringify(given)]) } }];
  };
  const { format, axis, parameters, points, workbench } = fieldsOf(json);
  if (points === undefined) {
    const [{ source }, outcome] = checked(json);
    saved.points = [{ about: { label: name, pairs: [], source }, outcomes: [outcome] }];
    return saved;
  }
  saved.points = checkStudy(format, axis, parameters, points).map(([{ errors }, about], index) => {
    const reports = listOf(fieldsOf(listOf(points)[index]).reports);
    return {
      about,
      outcomes: [
        ...reports.map((report) => checked(report)[1]),
        ...errors.map((failure) => ({ failure })),
      ],
    };
  });
  if (workbench === undefined) return saved;
  const { record, origins } = fieldsOf(workbench);
  return {
    ...saved,
    own: {
      record: soundRecord(record),
      origins: listOf(origins).map((point) => listOf(point).map(soundOrigin)),
    },
  };
}

/** The page's own file comes back as it was saved. Any others are joined, to the `base` if there is one. */
export async function fromFiles(files: File[], base?: Contents): Promise<Contents> {
  const all: Saved[] = [];
  for (const file of files) all.push(await readJson(file, (json) => understood(json, file.name)));
  const [points, { own, settings = {} } = {} as Saved] = [
    all.flatMap((saved) => saved.points),
    all[0],
  ];
  const name =
    files.length > 1
      ? `${files.length} saved results`
      : (files[0]?.name.replace(/(\.study)?\.json$/i, '') ?? '');
  if (own && all.length === 1 && !base) {
    const runs = points.flatMap(({ outcomes }, point) =>
      outcomes.flatMap(({ result }, turn) => {
        const origin = own.origins[point]?.[turn];
        if (result && !origin)
          refuse(
            `${files[0]?.name}: The study is damaged (a report lacks its origin). Save it again.`,
          );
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
    points.map(({ about }) => about),
  );
  const runs = roster.rows.slice(record.roster.rows.length).flatMap((row, point) =>
    (points[point]?.outcomes ?? []).map((outcome) => ({
      id: freshId(),
      of: [stampOf(row)],
      ...outcome,
    })),
  );
  return { record: { ...record, roster }, runs: [...old, ...runs], files: recordings };
}
