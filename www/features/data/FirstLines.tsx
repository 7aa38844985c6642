// The top of a text file as it is written, so that its header line can be pointed at.
import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Scheduler } from '../../engine/scheduler';
import type { Reading } from '../../engine/wasm';

const [LINES, WIDTH] = [60, 120];

interface Props {
  scheduler: Scheduler;
  file: File;
  reading: Reading;
  /** The line that a message is about. */
  faulty?: number;
  onChoose: (header?: number) => void;
}

export function FirstLines(props: Props): JSX.Element | null {
  const { scheduler, file, faulty, onChoose } = props;
  const { header, encoding } = props.reading;
  const [shown, setShown] = useState<{ file: File; lines: string[] }>();
  useEffect(() => {
    const control = new AbortController();
    // If the file cannot be read, the analysis says so.
    void scheduler.run({
      job: { startOf: file, encoding },
      cores: 'one',
      signal: control.signal,
      onEvent: (event) => {
        if (event.kind !== 'text') return;
        const lines = event.text.trim() ? event.text.split('\n', LINES) : [];
        setShown({ file, lines: lines.map((line) => line.slice(0, WIDTH)) });
      },
    });
    return () => control.abort();
  }, [scheduler, file, encoding]);
  if (shown?.file !== file || shown.lines.length === 0) return null;
  return (
    <div class="first-lines" role="group" aria-label={`First lines of ${file.name}`} tabIndex={0}>
      {shown.lines.map((line, index) => (
        <button
          key={index}
          type="button"
          title="Take this line as the header"
          // The keyboard has the field for the header line instead.
          tabIndex={-1}
          data-faulty={faulty === index + 1}
          aria-pressed={header === index + 1}
          onClick={() => onChoose(header === index + 1 ? undefined : index + 1)}
        >
          <span>{index + 1}</span> {line}
        </button>
      ))}
    </div>
  );
}
