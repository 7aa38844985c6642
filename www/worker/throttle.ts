/** Returns true at most once in each `period`, starting one period from now. */
export function throttle(period: number): () => boolean {
  let last = performance.now();
  return () => {
    const due = performance.now() - last >= period;
    if (due) last = performance.now();
    return due;
  };
}
