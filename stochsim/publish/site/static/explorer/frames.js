// Load the wanted frame at once, and a few others meanwhile.
(() => {
  "use strict";
  const { make } = window.stochsimExplorer;
  const PRELOADS_AT_ONCE = 3; // of a server's six connections

  function frameLoader(folder, worthHaving, onSettled) {
    const images = new Map();
    const loading = new Set();
    const failed = new Set();
    let wanted;

    function load(name, priority) {
      const image = make("img", { fetchPriority: priority, decoding: "sync" });
      image.onload = image.onerror = ({ type }) => {
        loading.delete(name);
        if (type === "error") {
          images.delete(name);
          failed.add(name);
        }
        if (name === wanted) onSettled();
        preload();
      };
      images.set(name, image);
      loading.add(name);
      image.src = `${folder}/${name}`;
    }

    function abandon(name) {
      const image = images.get(name);
      image.onload = image.onerror = null;
      image.removeAttribute("src");
      images.delete(name);
      loading.delete(name);
    }

    function preload() {
      const isNew = (name) => !images.has(name) && !failed.has(name);
      while (!loading.has(wanted) && loading.size < PRELOADS_AT_ONCE) {
        const name = worthHaving(isNew);
        if (!name) return;
        load(name, "low");
      }
    }

    return {
      preload,
      want(name) {
        // Else a drag would queue a request for each value that it passes.
        if (name !== wanted && loading.has(wanted)) abandon(wanted);
        wanted = name;
        // A connection that failed one frame has probably failed the rest.
        if (failed.has(name)) failed.clear();
        if (!images.has(name)) load(name, "high");
        preload();
      },
      hasFailed: () => failed.has(wanted),
      image: () => (loading.has(wanted) ? undefined : images.get(wanted)),
    };
  }

  Object.assign((window.stochsimExplorer ??= {}), { frameLoader });
})();
