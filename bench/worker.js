// A worker of the benchmark. It times a job as the lead, or serves as a helper.

// The engine with the benchmark's entry point exists only once `cargo xtask benchmark` has run.
const ENGINE = './pkg/engine.js';

/** @type {(port: MessagePort, task?: Uint8Array) => Promise<unknown>} */
const ask = (port, task) =>
  new Promise((resolve) => {
    port.onmessage = (reply) => resolve(reply.data);
    port.postMessage(task, task ? [task.buffer] : []);
  });

self.onunhandledrejection = (event) => self.postMessage({ error: String(event.reason) });
self.onmessage = async ({ data: job, ports }) => {
  const engine = await import(ENGINE);
  const { memory } = await engine.default({ module_or_path: 'pkg/engine_bg.wasm' });
  if (job) {
    const timing = await engine.measure(job, {
      size: ports.length + 1,
      /** @param {Uint8Array[]} tasks */
      dispatch: (tasks) =>
        Promise.all(ports.slice(0, tasks.length).map((port, i) => ask(port, tasks[i]))),
      progress: () => undefined,
    });
    self.postMessage({ ...timing, bytes: memory.buffer.byteLength });
    return;
  }
  const helper = new engine.Helper();
  for (const lead of ports) {
    lead.onmessage = ({ data: task }) => {
      const sums = helper.run(task);
      lead.postMessage(sums, [sums.buffer]);
    };
  }
};
