// Draws the last steps of a playback: its input, its states and its readout.
import { degreeColour } from '../../engine/wasm';
import type { Frame, Playback } from './playback';

/** The CSS pixels of one step at the usual size of type, and the standard deviations to either side of the middle. */
const STEP = 5;
export const REACH = 3.2;
const TRACES = 5;
const FONT = '11px system-ui, sans-serif';

export interface Colours {
  input: string;
  readout: string;
  echo: string;
  ink: string;
  line: string;
  wash: string;
}

export function colours(isDark: boolean): Colours {
  const style = getComputedStyle(document.documentElement);
  const [ink = '', line = '', wash = ''] = ['--muted', '--line', '--wash'].map((name) =>
    style.getPropertyValue(name),
  );
  return {
    input: degreeColour(1, isDark),
    readout: degreeColour(3, isDark),
    echo: style.getPropertyValue('--caution'),
    ink,
    line,
    wash,
  };
}

/** A canvas in the pixels of the page at its usual size of type. */
export interface Sheet {
  pen: CanvasRenderingContext2D;
  width: number;
  height: number;
}

type Box = [left: number, top: number, width: number, height: number];

const within = (value: number, most: number): number => Math.max(-most, Math.min(most, value));

/** The newest step is at the right. `value` goes from −1 at the bottom to 1 at the top. */
function trace(
  { pen }: Sheet,
  play: Playback,
  [left, top, width, height]: Box,
  value: (frame: Frame) => number,
  held = false,
): void {
  const shown = play.frames.slice(-Math.ceil(width / STEP) - 2);
  pen.beginPath();
  shown.forEach((frame, place) => {
    const x = left + width - (shown.length - 1 - place + play.phase) * STEP;
    const y = top + (height * (1 - within(value(frame), 1))) / 2;
    if (held) pen.lineTo(Math.max(left, x - STEP), y);
    pen.lineTo(Math.max(left, x), y);
  });
  pen.stroke();
}

function stroke({ pen }: Sheet, colour: string, width: number): void {
  Object.assign(pen, {
    strokeStyle: colour,
    fillStyle: colour,
    lineWidth: width,
    lineJoin: 'round',
    globalAlpha: 1,
  });
}

function dot({ pen }: Sheet, x: number, y: number, radius: number): void {
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.fill();
}

export function paintInput(sheet: Sheet, play: Playback, own: Colours): void {
  const { width, height } = sheet;
  stroke(sheet, own.input, 1.6);
  trace(sheet, play, [0, 0, width - 7, height], ({ input }) => input / REACH, true);
  const now = play.drive.peek() === 'hand' ? play.hand.peek() : (play.frames.at(-1)?.input ?? 0);
  dot(sheet, width - 7, (height * (1 - within(now / REACH, 0.9))) / 2, 6);
}

export function paintReadout(sheet: Sheet, play: Playback, own: Colours): void {
  const { pen, width, height } = sheet;
  const lines = [
    { name: 'target', colour: own.ink, thickness: 4, alpha: 0.35 },
    { name: 'readout', colour: own.readout, thickness: 1.7, alpha: 1 },
  ] as const;
  for (const { name, colour, thickness, alpha } of lines) {
    stroke(sheet, colour, thickness);
    pen.globalAlpha = alpha;
    trace(sheet, play, [0, 0, width, height], (frame) => frame[name] / REACH);
  }
  // Each name is underlined in its line's own style.
  Object.assign(pen, { font: FONT, textAlign: 'left' });
  for (const { name, colour, thickness, alpha } of lines) {
    const length = pen.measureText(name).width;
    const left = name === 'target' ? 5 : width - 5 - length;
    stroke(sheet, own.wash, 1);
    pen.fillRect(left - 2, 0, length + 4, 13);
    stroke(sheet, own.ink, 1);
    pen.fillText(name, left, 10);
    stroke(sheet, colour, thickness);
    pen.globalAlpha = alpha;
    pen.fillRect(left, 13, length, thickness);
  }
}

const standard = ({ spreads }: Playback, { states }: Frame, state: number): number =>
  ((states[state] ?? 0) - (spreads[2 * state] ?? 0)) / (spreads[2 * state + 1] ?? 1);

/** Every state as a dot whose size and colour give its value, and the first few as lines. */
export function paintStates(sheet: Sheet, play: Playback, own: Colours): void {
  const [{ pen, width, height }, last] = [sheet, play.frames.at(-1)];
  if (!last) return;
  const [count, side] = [last.states.length, Math.min(height, 0.4 * width)];
  const room = Math.min(side / 5, (0.42 * side) / Math.sqrt(count + 1));
  for (let state = 0; state < count; state++) {
    const [radius, angle] = [
      count > 1 ? (side / 2 - room) * Math.sqrt((state + 0.5) / count) : 0,
      state * 2.39996,
    ];
    const value = within(standard(play, last, state), 2);
    stroke(sheet, value > 0 ? own.input : own.ink, 1);
    dot(
      sheet,
      side / 2 + radius * Math.cos(angle),
      height / 2 + radius * Math.sin(angle),
      room * (0.25 + 0.375 * Math.abs(value)),
    );
  }
  const [lanes, left] = [Math.min(count, TRACES), side + 8];
  stroke(sheet, own.ink, 1.2);
  for (let lane = 0; lane < lanes; lane++) {
    const state = Math.floor((lane * count) / lanes);
    trace(
      sheet,
      play,
      [left, (height * lane) / lanes, width - left, height / lanes],
      (frame) => standard(play, frame, state) / REACH,
    );
  }
  if (!play.gap.peek()) return;
  const top = Math.max(1e-9, ...play.frames.map(({ distance }) => distance));
  stroke(sheet, own.echo, 3);
  trace(
    sheet,
    play,
    [left, 2, width - left, height - 4],
    ({ distance }) => (2 * distance) / top - 1,
  );
  pen.globalAlpha = 1;
}

/** One state against the input. A line joins the steps, so that a loop shows. */
export function paintResponse(sheet: Sheet, play: Playback, own: Colours, state: number): void {
  const { pen, width, height } = sheet;
  const scaled = (values: number[], size: number): number[] => {
    const [low, high] = [Math.min(...values), Math.max(...values)];
    return values.map(
      (value) => 5 + (size - 10) * (high > low ? (value - low) / (high - low) : 0.5),
    );
  };
  const xs = scaled(
    play.frames.map(({ input }) => input),
    width - 16,
  ).map((x) => x + 16);
  const ys = scaled(
    play.frames.map(({ states }) => -(states[state] ?? 0)),
    height - 14,
  );
  stroke(sheet, own.line, 1);
  pen.beginPath();
  xs.forEach((x, place) => pen.lineTo(x, ys[place] ?? 0));
  pen.stroke();
  stroke(sheet, own.input, 1);
  xs.forEach((x, place) => dot(sheet, x, ys[place] ?? 0, place === xs.length - 1 ? 5 : 1.8));
  stroke(sheet, own.ink, 1);
  Object.assign(pen, { font: FONT, textAlign: 'center' });
  pen.fillText('input →', width / 2, height - 3);
  pen.rotate(-Math.PI / 2);
  pen.fillText('state →', -height / 2, 11);
}
