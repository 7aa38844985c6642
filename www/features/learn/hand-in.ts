// Students' answers, as files. `docs/teaching.md` describes them: add fields, and never rename one.
import { signal } from '@preact/signals';
import { some } from '../../components/format';
import { download, fileName, notice } from '../../components/save';
import { lessonIn } from '../../sharing/link';

export interface Answer {
  name: string;
  text: string;
  /** The lesson with its controls and its question, as the part of an address from # on. */
  link: string;
}

const FORMAT = 1;
export const MOST_LETTERS = 4000;
const MOST_BYTES = 300_000;

/** What this student has typed: a name, and a text for each question. */
export const draft = signal<{ name: string; texts: Record<string, string> } | undefined>(undefined);
/** What the teacher has opened. */
export const answers = signal<Answer[]>([]);
export const isTableOpen = signal(false);

/** The draft in something that was stored, unless it is damaged. */
export function soundDraft(stored: unknown): typeof draft.value {
  const { name, texts } = { ...(stored as Record<string, unknown>) };
  const sound = Object.entries({ ...(texts as object) }).map(
    ([question, text]) => [question, String(text)] as const,
  );
  return typeof name === 'string' ? { name, texts: Object.fromEntries(sound) } : undefined;
}

export function saveAnswer(answer: Answer): void {
  download(
    `${fileName(answer.name)}.answer.json`,
    JSON.stringify({ answer: FORMAT, ...answer }, null, 2),
    'application/json',
  );
}

async function answerIn(file: File): Promise<Answer | undefined> {
  try {
    if (file.size > MOST_BYTES) return undefined;
    const { answer, name, text, link } = JSON.parse(await file.text()) as Record<string, unknown>;
    const isSound =
      answer === FORMAT &&
      typeof name === 'string' &&
      typeof text === 'string' &&
      typeof link === 'string';
    return isSound && link.startsWith('#') && lessonIn(link) ? { name, text, link } : undefined;
  } catch {
    return undefined;
  }
}

/** Adds the answers among some files to the table. Resolves with whether there were any. */
export async function takeAnswers(files: File[], areExpected = false): Promise<boolean> {
  const read = await Promise.all(files.map(answerIn));
  const [found, others] = [
    read.flatMap((one) => one ?? []),
    files.filter(({ name }, at) => !read[at] && !name.includes('/.')),
  ];
  if (others.length > 0 && (areExpected || found.length > 0))
    notice.value = {
      message: `Left out, as no saved answer: ${some(others.map(({ name }) => name))}.`,
    };
  if (found.length === 0) return false;
  const distinct = new Map([...answers.value, ...found].map((one) => [JSON.stringify(one), one]));
  answers.value = [...distinct.values()].sort((a, b) => a.name.localeCompare(b.name));
  isTableOpen.value = true;
  return true;
}
