// The top of a text file as it is written, so that its header line can be pointed at.
import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';

const [BYTES, LINES, WIDTH] = [1 << 16, 60, 120];

/** None if the file is binary. */
async function firstLines(file: File): Promise<string[]> {
  const bytes = new Uint8Array(await file.slice(0, BYTES).arrayBuffer());
  const mark = bytes.subarray(0, 2).join();
  const encoding = { '255,254': 'utf-16le', '254,255': 'utf-16be' }[mark] ?? 'utf-8';
  const text = new TextDecoder(encoding).decode(bytes);
  const lines = text.includes('\0') || !text.trim() ? [] : text.split(/\r\n?|\n/, LINES);
  return lines.map((line) => line.slice(0, WIDTH));
}

export function FirstLines(props: {
  file: File;
  header?: number;
  onChoose: (header?: number) => void;
}): JSX.Element | null {
  const { file, header, onChoose } = props;
  const [shown, setShown] = useState<{ file: File; lines: string[] }>();
  useEffect(() => {
    // If the file cannot be read, the reader says so.
    firstLines(file).then(
      (lines) => setShown({ file, lines }),
      () => undefined,
    );
  }, [file]);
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
          aria-pressed={header === index + 1}
          onClick={() => onChoose(header === index + 1 ? undefined : index + 1)}
        >
          <span>{index + 1}</span> {line}
        </button>
      ))}
    </div>
  );
}
