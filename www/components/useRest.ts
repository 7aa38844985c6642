// For a view that needs the rest of the engine.
import { useEffect, useState } from 'preact/hooks';
import { fetchRest, restAtHand } from '../engine/rest';
import { failureOf, type Failure } from '../protocol/failure';

/** Fetches it once there is a `cause`. After a failure, each new cause is another try. */
export function useRest(cause: unknown): { isReady: boolean; failure?: Failure } {
  const [tried, setTried] = useState<{ cause: unknown; failure?: Failure }>();
  const isReady = restAtHand() !== undefined;
  useEffect(() => {
    if (cause === undefined || isReady) return;
    fetchRest().then(
      () => setTried({ cause }),
      (thrown: unknown) => setTried({ cause, failure: failureOf(thrown) }),
    );
  }, [cause]);
  return { isReady, failure: !isReady && tried?.cause === cause ? tried?.failure : undefined };
}
