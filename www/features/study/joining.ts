// Which study new files go to. The user is asked before any file is replaced, or another scan is mixed in.
import { ask } from '../../components/Ask';
import { counted, some } from '../../components/format';
import { areStrangers, contains, isAtHome, replaced, type Surveyed } from './intake';
import type { StudyRecord } from './record';

/**
 * `more` is what the files would make of the open study, and `alone` what they are by themselves, if that is a scan.
 * Resolves with the files that join, with `apart`, or with nothing if the user thinks better of it.
 */
export async function joining(
  { name, roster }: StudyRecord,
  more: Surveyed,
  alone: Surveyed | undefined,
  isAsked: boolean,
): Promise<File[] | 'apart' | undefined> {
  const clashes = replaced(roster, more);
  if (!isAsked && (!isAtHome(roster, more) || (alone && clashes.length > 0))) return 'apart';
  const apart = isAsked || alone ? 'Start a new study' : 'Open without the study';
  const others = more.offered.filter(
    (_, at) => !clashes.some((row) => row === roster.rows[more.rows[at] ?? -1]),
  );
  const count = more.roster.rows.length - roster.rows.length;
  let answer: string | undefined = 'Add';
  if (clashes.length > 0) {
    answer = await ask(
      'The study has files of these names',
      `“${name}” has other recordings under the names ${some(clashes.map((row) => row.name))}. Replacing them replaces their results.`,
      ['Replace', ...(count > 0 ? ['Add only the others'] : []), apart],
    );
  } else if (
    !isAsked &&
    count > 0 &&
    (areStrangers(roster, more) || (alone && !contains(roster, alone)))
  ) {
    answer = await ask(
      'Do these files belong to the open study?',
      `${counted(count, 'new file')} would fit into “${name}”, but may come from another device or scan.`,
      ['Add to this study', apart],
    );
  }
  if (answer === apart) return 'apart';
  return answer === 'Add only the others'
    ? others
    : answer === undefined
      ? undefined
      : more.offered;
}
