// Paints a playback on its canvases in each frame of the screen, but only while they are in sight and something moves.
import { isDark } from '../theme';
import {
  colours,
  paintInput,
  paintReadout,
  paintResponse,
  paintStates,
  type Colours,
  type Sheet,
} from './paint';
import { Playback } from './playback';

/** The seconds that one frame may stand for. */
const LONGEST = 0.1;

export class Screen {
  readonly playback = new Playback(() => this.wake());
  /** The state that is plotted against the input, if one is. */
  response?: number;
  private sheets: Sheet[] = [];
  private colours?: Colours;
  private scale = 1;
  private isInSight = false;
  private asked?: number;
  private last?: number;

  /** Takes the canvases within the `holder`. Returns the way to stop. */
  attach(holder: HTMLElement): () => void {
    const canvases = [...holder.querySelectorAll('canvas')];
    const measure = (): void => {
      const zoom = parseFloat(getComputedStyle(document.documentElement).fontSize) / 16;
      [this.scale, this.colours] = [zoom * devicePixelRatio, colours(isDark.peek())];
      this.sheets = canvases.flatMap((canvas) => {
        const [{ clientWidth: width, clientHeight: height }, pen] = [
          canvas,
          canvas.getContext('2d'),
        ];
        [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
        return pen ? { pen, width: width / zoom, height: height / zoom } : [];
      });
      this.paint();
    };
    const sight = new IntersectionObserver((entries) => {
      this.isInSight = entries.at(-1)?.isIntersecting ?? false;
      this.wake();
    });
    const size = new ResizeObserver(measure);
    sight.observe(holder);
    canvases.forEach((canvas) => size.observe(canvas));
    const stops = [
      isDark.subscribe(() => queueMicrotask(measure)),
      this.playback.isPlaying.subscribe(() => this.wake()),
    ];
    return () => {
      sight.disconnect();
      size.disconnect();
      stops.forEach((stop) => stop());
      this.isInSight = false;
      this.playback.close();
    };
  }

  wake(): void {
    if (this.isInSight) this.asked ??= requestAnimationFrame((time) => this.frame(time));
  }

  private frame(time: number): void {
    this.asked = undefined;
    this.playback.tick(Math.min(LONGEST, (time - (this.last ?? time)) / 1000));
    this.paint();
    this.last = this.playback.isBusy ? time : undefined;
    if (this.playback.isBusy) this.wake();
  }

  private paint(): void {
    const [{ playback, response, colours: own }, [input, states, readout]] = [this, this.sheets];
    if (!input || !states || !readout || !own) return;
    for (const { pen, width, height } of this.sheets) {
      pen.setTransform(this.scale, 0, 0, this.scale, 0, 0);
      pen.clearRect(0, 0, width + 1, height + 1);
    }
    paintInput(input, playback, own);
    if (response === undefined) paintStates(states, playback, own);
    else paintResponse(states, playback, own, response);
    paintReadout(readout, playback, own);
  }
}
