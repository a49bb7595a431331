// Tell the reader what JupyterLite does not: that Python is on its way or will
// not come, and that their saved copy hides a newer edition.
(() => {
  "use strict";

  const PATIENCE_MS = 30_000; // with no file arriving
  const fromFolder = location.protocol === "file:";
  const query = new URLSearchParams(location.search);
  const path = query.get("path") ?? "";
  const pages = JSON.parse(document.getElementById("course-pages").textContent);
  const page = Object.hasOwn(pages, path) ? pages[path] : undefined;

  const board = document.createElement("div");
  board.className = "course-notices";
  document.body.append(board);

  function element(tag, properties, ...children) {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
  }
  const link = (words, href, more) => element("a", { href, ...more }, words);
  const button = (words, onclick) => element("button", { onclick }, words);
  const withdraw = (topic) => board.querySelector(`.${topic}`)?.remove();

  function say(topic, role, words, ...actions) {
    withdraw(topic);
    const notice = element("div", { className: topic }, element("p", {}, words));
    notice.setAttribute("role", role);
    notice.append(...actions);
    if (!fromFolder) notice.append(button("Close", () => notice.remove()));
    board.append(notice);
  }

  function offerDownload(topic, why, ...actions) {
    if (page) {
      why += " You can download the notebook, with what it needs, and run it " +
        "on your own computer.";
      actions.push(
        link("Download", `../../${page.archive}`, { download: "" }),
        link("Back to the book", `../../${page.html}`),
      );
    }
    say(topic, "alert", why, ...actions);
  }

  if (fromFolder) {
    offerDownload(
      "python",
      "A browser will not run Python for a book that was opened from a " +
        "folder (file://): it has to come from a web server.",
    );
    return;
  }

  // Python

  const retry = () => button("Try again", () => location.reload());
  let watchdog;
  function expectProgress() {
    clearTimeout(watchdog);
    watchdog = setTimeout(() => {
      offerDownload(
        "python",
        "Python has not started yet, and nothing has arrived for half a " +
          "minute. The connection may be slow or blocked. It is still trying.",
        retry(),
      );
    }, PATIENCE_MS);
  }
  expectProgress();

  function fail(cause) {
    clearTimeout(watchdog);
    const why = navigator.onLine
      ? "The network may block it, or the book's address for it may be wrong."
      : "You are offline.";
    offerDownload("python", `Python could not start. ${cause} ${why}`, retry());
  }

  function follow(worker) {
    say("python", "status", "Loading Python. The first time takes longest.");
    expectProgress();
    worker.addEventListener("error", () => fail("Its script did not load."));
    worker.addEventListener("message", async function hear({ data }) {
      const { state, cause } = data?.stochsim ?? {};
      if (!state) return;
      expectProgress();
      if (state === "loading") return;
      worker.removeEventListener("message", hear);
      if (state === "failed") return fail(cause);
      const { sessionContext } = await opened;
      await sessionContext.ready;
      await sessionContext.session.kernel.requestKernelInfo();
      clearTimeout(watchdog);
      withdraw("python");
    });
  }

  // Each start of the kernel is a new worker, which nothing else exposes.
  window.Worker = class extends Worker {
    constructor(address, options) {
      super(address, options);
      if (String(address).includes("pyodide-kernel")) follow(this);
    }
  };

  if (page?.hasFiles && !navigator.serviceWorker) {
    offerDownload(
      "files",
      "Python cannot read this notebook's data files in a private window, or " +
        "from an address that is not https.",
    );
  }

  // The notebook

  const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
  const opened = (async () => {
    while (!window.jupyterapp?.shell.currentWidget?.context?.isReady) {
      await pause(100);
    }
    await jupyterapp.shell.currentWidget.revealed;
    return jupyterapp.shell.currentWidget;
  })();

  async function goToHeading({ content, sessionContext }, heading) {
    const cells = content.widgets.map((cell) => cell.model.sharedModel);
    const isIt = (line) => line.replace(/^#+\s+/, "").trim() === heading;
    const place = cells.findIndex(
      (cell) =>
        cell.cell_type === "markdown" && cell.source.split("\n").some(isIt),
    );
    if (place < 0) return;
    content.activeCellIndex = place;
    await content.widgets[place].ready;
    content.widgets[place].node.scrollIntoView({ block: "start" });
    // The set-up cell is now out of sight, so run it for the reader.
    const first = cells.findIndex((cell) => cell.cell_type === "code");
    if (cells[first]?.getMetadata("tags")?.includes("key")) {
      const setUp = content.widgets[first];
      await sessionContext.ready;
      await setUp.constructor.execute(setUp, sessionContext);
    }
  }

  // With no saved copy under its name, the site's own notebook shows again.
  async function setAside(context) {
    const now = new Date().toLocaleString("sv").replaceAll(":", ".");
    const kept = path.replace(/\.ipynb$/, ` (until ${now}).ipynb`);
    await context.save();
    await jupyterapp.serviceManager.contents.rename(path, kept);
    query.set("kept", kept);
    location.replace(`?${query}`);
  }

  async function compareEditions() {
    const address = path.split("/").map(encodeURIComponent).join("/");
    const answer = await fetch(`../files/${address}`, { cache: "no-cache" });
    const newest = (await answer.json()).metadata.stochsim.edition;
    const { context } = await opened;
    if (context.model.getMetadata("stochsim")?.edition === newest) return;
    const keepIt = (error) =>
      say("edition", "alert", `Your copy could not be set aside: ${error}`);
    say(
      "edition",
      "alert",
      "This is your saved copy, and the book has a newer edition. If you " +
        "open that, your copy is kept under another name.",
      button("Open the new edition", () => setAside(context).catch(keepIt)),
    );
  }

  // Jupyter saves every two minutes, and a phone ends a tab with no warning.
  async function keepSaving(context) {
    for (;;) {
      await pause(1000);
      // If the reader declines to overwrite another tab's work, do not nag.
      if (context.model.dirty) await context.save().catch(() => pause(120_000));
    }
  }

  if (page) compareEditions();
  opened.then((panel) => {
    if (query.has("heading")) goToHeading(panel, query.get("heading"));
    if (query.has("kept")) {
      const there = `?path=${encodeURIComponent(query.get("kept"))}`;
      say(
        "kept",
        "status",
        "This is the new edition. Your earlier work is under File, Open.",
        link("Open your earlier copy", there, { target: "_blank" }),
      );
    }
    keepSaving(panel.context);
  });
})();
