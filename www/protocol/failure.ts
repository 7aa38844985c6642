// Why a job gave no result. Only this module knows the form in which the engine throws its errors,
// and how they are put into words. Everything between the worker and a view passes a `Failure` on.

/** A cause that the user can act on. It is plain data, so that it can leave a worker. */
export interface Failure {
  readonly message: string;
}

/** A failure that the page finds by itself. */
export const failure = (message: string): Failure => ({ message });

/** Stops a job in the way that the engine does. */
export function refuse(message: string): never {
  // eslint-disable-next-line @typescript-eslint/only-throw-error -- the engine throws strings
  throw message;
}

/** The failure that the engine or `refuse` threw. Anything else is a defect, and is thrown on. */
export function failureOf(thrown: unknown): Failure {
  if (typeof thrown !== 'string') throw thrown;
  return failure(thrown);
}

/** Throws the same failure on, with the file in which it arose. */
export function refuseIn(file: string, thrown: unknown): never {
  refuse(`${file}: ${failureOf(thrown).message}`);
}

/** What the user reads. */
export const inWords = ({ message }: Failure): string => message;

/** Whether the remedy is to set the setting of this name. */
export const asksFor = ({ message }: Failure, setting: string): boolean =>
  message.includes(`(--${setting})`);
