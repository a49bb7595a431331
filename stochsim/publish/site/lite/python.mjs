// What JupyterLite's kernel takes for Pyodide: the real one, with the course's
// packages loaded before any cell runs. It tells notice.js how that goes.

const report = (state, cause) => postMessage({ stochsim: { state, cause } });

// Pyodide's process_time() overflows, and raises, after 36 minutes. Until
// then it is the wall clock too.
const MEND_THE_CLOCK = `
import time
time.process_time = time.perf_counter
time.process_time_ns = time.perf_counter_ns`;

async function load(options) {
  const here = import.meta.url;
  const answer = await fetch(new URL("python.json", here), {
    cache: "no-cache",
  });
  const { interpreter, packages, wheels } = await answer.json();
  const entry = new URL(interpreter, new URL("..", here));
  const real = await import(entry.href).catch(() => {
    throw new Error(`${entry} could not be loaded.`);
  });
  const indexURL = new URL(".", entry).href;
  const pyodide = await real.loadPyodide({ ...options, indexURL });
  const errors = [];
  await pyodide.loadPackage(
    [...packages, ...wheels.map((wheel) => new URL(wheel, here).href)],
    { errorCallback: (line) => errors.push(line) },
  );
  // It throws nothing when a package fails to install.
  const at = errors.findIndex((line) => line.includes("error occurred"));
  if (at >= 0) throw new Error(errors.slice(at, at + 2).join(" "));
  pyodide.runPython(MEND_THE_CLOCK, { globals: pyodide.toPy({}) });
  return pyodide;
}

export async function loadPyodide(options) {
  const plainFetch = fetch;
  try {
    // Pyodide waits for ever for some of its files, so watch each request.
    return await new Promise((resolve, reject) => {
      self.fetch = async (address, ...rest) => {
        const answer = await plainFetch(address, ...rest).catch(() => null);
        if (!answer?.ok) {
          const error = new Error(`${address} could not be loaded.`);
          reject(error);
          throw error;
        }
        report("loading");
        return answer;
      };
      load(options).then(resolve, reject);
    }).then((pyodide) => (report("loaded"), pyodide));
  } catch (error) {
    report("failed", error.message);
    throw error;
  } finally {
    self.fetch = plainFetch;
  }
}
