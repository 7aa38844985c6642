// The whole page takes dropped files and folders, and pasted tables.
import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { isTyping } from '../components/focus';
import { dropped } from '../components/pick';
import { notice } from '../components/save';
import { failureOf } from '../protocol/failure';
import type { Lab } from './lab';

const pastedFile = (text: string): File => new File([text], 'pasted table');

export function DropTarget({
  lab,
  takesText,
}: {
  lab: Lab;
  takesText: boolean;
}): JSX.Element | null {
  const [dragging, setDragging] = useState(false);
  useEffect(() => {
    const listening = new AbortController();
    const on = <Type extends keyof WindowEventMap>(
      type: Type,
      handle: (event: WindowEventMap[Type]) => void,
    ): void => window.addEventListener(type, handle, { signal: listening.signal });
    on('dragover', (event) => {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      setDragging(true);
    });
    on('dragleave', (event) => setDragging((was) => was && event.relatedTarget !== null));
    on('drop', (event) => {
      if (event.dataTransfer?.files.length) event.preventDefault();
      setDragging(false);
      dropped(event.dataTransfer).then(
        (files) => lab.open(files),
        (thrown: unknown) => (notice.value = failureOf(thrown)),
      );
    });
    on('paste', (event) => {
      if (isTyping(event)) return;
      // A spreadsheet also puts a picture of its cells on the clipboard, so text comes first.
      const text = event.clipboardData?.getData('text/plain') ?? '';
      const files = [...(event.clipboardData?.files ?? [])];
      const isText = text.trim().includes('\n') || (text && !files.length);
      if (isText && (!takesText || document.querySelector('dialog[open]'))) return;
      event.preventDefault();
      lab.open(isText ? [pastedFile(text)] : files);
    });
    return () => listening.abort();
  }, [lab, takesText]);
  return dragging ? <div class="veil">Drop to analyse</div> : null;
}
