import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import { notice } from './save';

/** Milliseconds for which a notice stays, and more for each character. */
const [SHOWN, READING] = [3000, 50];

export function Notice(): JSX.Element {
  const shown = notice.value;
  const close = (): void => void (notice.value = undefined);
  useEffect(() => {
    const timer =
      shown && shown.text === undefined
        ? setTimeout(close, SHOWN + READING * shown.message.length)
        : undefined;
    return () => clearTimeout(timer);
  }, [shown]);
  return (
    <div class={shown ? 'notice' : undefined} role="status">
      {shown?.message}
      {shown?.text !== undefined && (
        <>
          <textarea
            aria-label="Text to copy"
            readOnly
            rows={5}
            value={shown.text}
            ref={(box) => box?.select()}
          />
          <button type="button" class="button" onClick={close}>
            Close
          </button>
        </>
      )}
    </div>
  );
}
