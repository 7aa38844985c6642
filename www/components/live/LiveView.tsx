// Input → system → readout, at work.
import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { Select } from '../fields';
import { REACH } from './paint';
import type { Drive, Playback, Subject } from './playback';
import { Screen } from './screen';
import './live.css';

/** Each is a product of inputs, by their delays. The newest input that the states have felt has the delay 1. */
const TARGETS: [name: string, delays: number[]][] = [
  ['the last input', [1]],
  ['3 steps ago', [3]],
  ['6 steps ago', [6]],
  ['12 steps ago', [12]],
  ['25 steps ago', [25]],
  ['last input squared', [1, 1]],
  ['product of last two', [1, 2]],
  ['product of last three', [1, 2, 3]],
];

const SPEEDS: [number, string][] = [
  [3, 'Slow'],
  [10, 'Medium'],
  [60, 'Fast'],
];

const DRIVES: [Drive, string][] = [
  ['random', 'random'],
  ['still', 'still'],
  ['hand', 'by hand'],
];

interface Props {
  subject: Subject;
  /** Its delays, if the target is not the viewer's choice. */
  target?: number[];
  /** The state that is plotted against the input at first. */
  shown?: number;
}

export function LiveView({ subject, target, shown }: Props): JSX.Element {
  const [screen] = useState(() => new Screen());
  const [[chosen, wanted], setView] = useState<[number, number | undefined]>([1, shown]);
  const [holder, play] = [useRef<HTMLDivElement>(null), screen.playback];
  const delays = target ?? TARGETS[chosen]?.[1] ?? [];
  const isSimulated = 'system' in subject;
  const names = isSimulated
    ? Array.from({ length: play.count.value }, (_, at) => `state ${at + 1}`)
    : subject.names;
  const response = wanted !== undefined && wanted < names.length ? wanted : undefined;
  useLayoutEffect(() => (holder.current ? screen.attach(holder.current) : undefined), [screen]);
  useLayoutEffect(
    () =>
      play.show(
        subject,
        delays.map((delay) => delay - 1),
      ),
    [isSimulated ? JSON.stringify(subject) : subject, String(delays)],
  );
  useLayoutEffect(() => {
    screen.response = response;
    screen.wake();
  }, [response]);

  const hold = (value: number): void => {
    [play.drive.value, play.hand.value] = ['hand', Math.max(-REACH, Math.min(REACH, value))];
    screen.wake();
  };
  const drag = ({
    buttons,
    offsetY,
    currentTarget,
  }: PointerEvent & { currentTarget: HTMLElement }): void => {
    if (buttons === 1) hold(REACH * (1 - (2 * offsetY) / currentTarget.clientHeight));
  };
  const byHand = isSimulated && {
    role: 'slider' as const,
    tabIndex: 0,
    'aria-label': 'The input, which can be moved up and down by hand',
    'aria-orientation': 'vertical' as const,
    'aria-valuemin': -REACH,
    'aria-valuemax': REACH,
    'aria-valuenow': Number(play.hand.value.toFixed(1)),
    onPointerDown: (event: PointerEvent & { currentTarget: HTMLElement }) => {
      event.currentTarget.setPointerCapture(event.pointerId);
      drag(event);
    },
    onPointerMove: drag,
    onKeyDown: (event: KeyboardEvent) => {
      const change = { ArrowUp: 0.4, ArrowDown: -0.4 }[event.key];
      if (change) event.preventDefault();
      if (change) hold(play.hand.value + change);
    },
  };
  return (
    <div class="at-work" ref={holder} role="group" aria-label="The system at work">
      <div class="stages">
        <div>
          <header>
            <b>Input</b>
            {isSimulated && (
              <Select
                label="Kind of input"
                options={DRIVES}
                value={play.drive.value}
                onChange={(drive) => (play.drive.value = drive)}
              />
            )}
          </header>
          <canvas role="img" aria-label="The input" {...byHand} />
        </div>
        <div>
          <header>
            <b>System</b>
            <Select<number | undefined>
              label="States shown"
              options={[
                [undefined, 'all states'],
                ...names.map((name, at): [number, string] => [at, `${name} against input`]),
              ]}
              value={response}
              onChange={(state) => setView([chosen, state])}
            />
          </header>
          <canvas role="img" aria-label="The states" />
        </div>
        <div>
          <header>
            <b>Readout</b>
            {!target && (
              <Select
                label="Target of the readout"
                options={TARGETS.map(([name], at) => [at, name])}
                value={chosen}
                onChange={(at) => setView([at, wanted])}
              />
            )}
          </header>
          <canvas role="img" aria-label="The target in grey, and the readout over it" />
        </div>
      </div>
      <Buttons {...{ play, isSimulated }} />
    </div>
  );
}

function Buttons({ play, isSimulated }: { play: Playback; isSimulated: boolean }): JSX.Element {
  const button = (label: string, title: string, act: () => void): JSX.Element => (
    <button type="button" title={title} onClick={act}>
      {label}
    </button>
  );
  const [failure, isPlaying] = [play.failure.value, play.isPlaying.value];
  return (
    <div class="presets">
      {failure && button('Start again', 'Run it from its start', () => play.retry())}
      {!failure && (
        <>
          {button(
            isPlaying ? 'Pause' : 'Play',
            'Run or stop',
            () => (play.isPlaying.value = !isPlaying),
          )}
          {button('Step', 'One input at a time', () => play.step())}
          <Select
            label="Speed"
            options={SPEEDS}
            value={play.speed.value}
            onChange={(speed) => (play.speed.value = speed)}
          />
          {isSimulated && button('Poke', 'One kick, and then no input', () => play.poke())}
          {isSimulated &&
            button('Start two apart', 'Two copies under one input, from different states', () =>
              play.startApart(),
            )}
        </>
      )}
      <Figures play={play} />
    </div>
  );
}

/** These change at every step, so they are apart from the rest. */
function Figures({ play }: { play: Playback }): JSX.Element {
  const [gap, share, failure] = [play.gap.value, play.share.value, play.failure.value];
  if (failure) return <span class="hint">{failure.message}</span>;
  return (
    <>
      {gap && (
        <span class="gap" data-testid="echo">
          {gap.cause === 'poke' ? 'Echo' : 'Distance'} {gap.size.toFixed(3)}
        </span>
      )}
      <span class="follows" data-testid="follows">
        {share === undefined
          ? 'Training the readout…'
          : `The readout follows ${Math.round(100 * share)}%`}
      </span>
    </>
  );
}
