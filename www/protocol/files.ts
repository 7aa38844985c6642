// The files of a folder carry their path from that folder on as their name.
import type { FileSource } from './messages';

let lastId = 0;

/** A worker reads the files anew for each of these. */
export const fileSource = (how: Omit<FileSource, 'id'>): FileSource => ({ ...how, id: ++lastId });

/** The name of a file, or of the folder that it came in. */
export const outermost = ({ name }: File): string => name.split('/')[0] ?? name;

/** What the user chose: files and folders, as a report lists them. */
export function namesOf(files: File[]): string[] {
  const isFirst = (file: File, index: number): boolean =>
    !file.name.includes('/') || !files[index - 1]?.name.startsWith(`${outermost(file)}/`);
  return files.filter(isFirst).map(outermost);
}

/** Whether these are the files that a report lists, in any order. */
export const areNamed = (files: File[], names: string[]): boolean =>
  String(namesOf(files).sort()) === String([...names].sort());
