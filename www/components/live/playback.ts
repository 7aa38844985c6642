// A system or a recording as it runs: its last steps, and what the user has asked of it.
import { batch, signal } from '@preact/signals';
import { Live, type Simulation } from '../../engine/wasm';
import { failureOf, type Failure } from '../../protocol/failure';

export interface Recorded {
  input: number[];
  states: number[][];
  names: string[];
}

export type Subject = Simulation | Recorded;

/** The input, the target and the readout are in standard deviations of the input. */
export interface Frame {
  input: number;
  target: number;
  readout: number;
  /** Between the system and a copy that was not poked, or that started elsewhere. */
  distance: number;
  states: Float64Array;
  /** What made it. */
  given: number;
  isPoke: boolean;
}

export type Drive = 'random' | 'still' | 'hand';

/** The steps that are kept, and those of training in one frame of the screen. */
const KEPT = 150;
const TRAINING = 320;

export class Playback {
  readonly isPlaying = signal(!matchMedia('(prefers-reduced-motion: reduce)').matches);
  /** Steps in a second. */
  readonly speed = signal(10);
  readonly drive = signal<Drive>('random');
  readonly hand = signal(0);
  /** The share of the target that the readout recovers, once it is trained. */
  readonly share = signal<number | undefined>(undefined);
  /** The present distance, since the last poke or the start apart. */
  readonly gap = signal<{ cause: 'poke' | 'start'; size: number } | undefined>(undefined);
  readonly failure = signal<Failure | undefined>(undefined);
  readonly count = signal(0);
  /** The oldest first. */
  frames: Frame[] = [];
  /** The mean and the standard deviation of each state in turn. */
  spreads: Float64Array = new Float64Array();
  /** How far the next step has come, from 0 to 1. */
  phase = 0;
  private live?: Live;
  private subject?: Subject;
  private target: number[] = [];
  private isApart = false;

  /** `redraw` hears of every change that does not come from `tick`. */
  constructor(private readonly redraw: () => void) {}

  get isBusy(): boolean {
    return !!this.live && (this.isPlaying.peek() || this.share.peek() === undefined);
  }

  /** The steps on show become those of the new subject, under the same inputs. */
  show(subject: Subject, target: number[]): void {
    const old = this.subject;
    const isAlike =
      !!old && 'system' in old && 'system' in subject && old.system === subject.system;
    [this.subject, this.target] = [subject, target];
    this.attempt(() => {
      if (!isAlike) [this.frames, this.isApart, this.gap.value] = [[], false, undefined];
      if (this.live && isAlike) {
        if (old !== subject) this.live.change(subject);
      } else {
        this.close();
        this.live =
          'system' in subject
            ? new Live(subject)
            : Live.ofRecording(
                Float64Array.from(subject.input),
                subject.states.map((state) => Float64Array.from(state)),
              );
      }
      this.live.aim(Uint32Array.from(target));
      [this.share.value, this.failure.value] = [undefined, undefined];
      this.train(this.live);
    });
  }

  /** One frame of the screen, so many seconds after the last. */
  tick(seconds: number): void {
    this.attempt(() => {
      if (this.live && this.share.peek() === undefined) this.train(this.live);
      if (!this.isPlaying.peek()) return;
      for (this.phase += seconds * this.speed.peek(); this.phase >= 1; this.phase--) this.advance();
    }, false);
  }

  step(): void {
    [this.isPlaying.value, this.phase] = [false, 0];
    this.attempt(() => this.advance());
  }

  /** The input falls still, so that the echo stands alone. */
  poke(): void {
    this.attempt(() => {
      [this.drive.value, this.gap.value] = ['still', { cause: 'poke', size: 0 }];
      this.advance(undefined, true);
    });
  }

  startApart(): void {
    this.attempt(() => {
      [this.frames, this.isApart, this.gap.value] = [[], true, { cause: 'start', size: 0 }];
      this.live?.restart(true);
      this.advance();
    });
  }

  retry(): void {
    this.frames = [];
    this.drive.value = 'random';
    if (this.subject) this.show(this.subject, this.target);
  }

  close(): void {
    this.live?.free();
    this.live = undefined;
  }

  private train(live: Live): void {
    const share = live.train(TRAINING);
    this.spreads = live.spreads();
    this.share.value = share;
    const old = this.frames.length > 0 ? this.frames : Array<Partial<Frame>>(KEPT).fill({});
    live.restart(this.isApart);
    this.frames = [];
    for (const { given, isPoke } of old) this.advance(given, isPoke);
  }

  private advance(given?: number, isPoke = false): void {
    const own = { random: undefined, still: 0, hand: this.hand.peek() }[this.drive.peek()];
    const values = this.live?.step(given ?? own, isPoke);
    if (!values) return;
    const [input = 0, target = 0, readout = NaN, distance = 0] = values;
    const states = values.subarray(4);
    this.frames.push({
      input,
      target,
      readout,
      distance,
      states,
      given: isPoke ? 0 : input,
      isPoke,
    });
    if (this.frames.length > KEPT) this.frames.shift();
    const gap = this.gap.peek();
    [this.count.value, this.gap.value] = [states.length, gap && { ...gap, size: distance }];
  }

  private attempt(work: () => void, redraws = true): void {
    batch(() => {
      try {
        work();
      } catch (thrown) {
        this.failure.value = failureOf(thrown);
        this.close();
      }
    });
    if (redraws) this.redraw();
  }
}
