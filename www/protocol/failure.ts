// Why a job gave no result. Only this module knows the form in which the engine throws its errors.
// Everything between the worker and a view passes a `Failure` on.
import type { Refusal } from '../pkg/engine.js';

/** A cause that the user can act on. It is plain data, so that it can leave a worker. */
export type Failure = Refusal;

/** A failure that the page finds by itself. */
export const failure = (message: string): Failure => ({ message, settings: [] });

export function stop(failure: Failure): never {
  // eslint-disable-next-line @typescript-eslint/only-throw-error -- an Error stands for a defect
  throw failure;
}

/** Stops a job in the way that the engine does. */
export function refuse(message: string): never {
  stop(failure(message));
}

/** The failure that the engine or `refuse` threw. Anything else is a defect, and is thrown on. */
export function failureOf(thrown: unknown): Failure {
  if (typeof thrown !== 'object' || thrown === null || !('settings' in thrown)) throw thrown;
  return thrown as Failure;
}
