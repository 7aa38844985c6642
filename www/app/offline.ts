// After one visit the whole site is in the browser, and works without a connection.
import { signal } from '@preact/signals';

/** Milliseconds for which the first result has the connection and the processor to itself. */
const COURTESY = 4000;

export const offlineReady = signal(false);
/** Once a new release has arrived: switches to it. Until then the old one stays whole. */
export const update = signal<(() => void) | undefined>(undefined);

export function goOffline(): void {
  const controlled = Boolean(
    (navigator.serviceWorker as ServiceWorkerContainer | undefined)?.controller,
  );
  offlineReady.value = controlled;
  const register = async (): Promise<void> => {
    const { registerSW } = await import('virtual:pwa-register');
    const renew = registerSW({
      immediate: true,
      onOfflineReady: () => (offlineReady.value = true),
      onNeedRefresh: () => {
        update.value = () => {
          navigator.serviceWorker.addEventListener('controllerchange', () => location.reload());
          void renew();
        };
      },
      // Other tabs may be in the middle of an analysis.
      onNeedReload: () => (update.value = () => location.reload()),
    });
  };
  // Without a connection there is nothing to fetch, and the next visit tries again.
  setTimeout(() => void register().catch(() => undefined), controlled ? 0 : COURTESY);
}
