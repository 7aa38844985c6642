// Of the requests that one view makes, only the newest counts.

type Work = (signal: AbortSignal) => Promise<void>;

export class Newest {
  private current?: { control: AbortController; started: number };
  private next?: Work;
  private timer?: ReturnType<typeof setTimeout>;

  /** Whether a newer request waits for the work in hand. */
  get overtaken(): boolean {
    return this.next !== undefined;
  }

  /**
   * The work in hand may go on until it is `grace` milliseconds old, so that a dragged slider shows
   * results. A request that was still waiting is forgotten.
   */
  request(work: Work, grace: number): void {
    clearTimeout(this.timer);
    this.next = work;
    const left = this.current ? this.current.started + grace - performance.now() : 0;
    if (left > 0) this.timer = setTimeout(() => this.advance(), left);
    else this.advance();
  }

  /** Aborts the work in hand, and starts the request that waits. */
  advance(): void {
    clearTimeout(this.timer);
    const work = this.next;
    this.current?.control.abort();
    this.current = this.next = undefined;
    if (!work) return;
    const run = { control: new AbortController(), started: performance.now() };
    this.current = run;
    void work(run.control.signal).finally(() => {
      if (this.current === run) this.advance();
    });
  }

  stop(): void {
    this.next = undefined;
    this.advance();
  }
}
