// Answer boxes. Every verdict is looked up in a table that Python wrote:
// see stochsim/course/checks/marking.py. docs/answers.md has the saved format.
(() => {
  "use strict";
  const read = window.stochsimReading;
  const VERSION = 1;
  const SHELF = `stochsim-answers:${location.pathname.replace(/\.html$/, "")}`;

  const fits = (entry, options) =>
    options.some((option) =>
      Array.isArray(option)
        ? typeof entry === "number" && option[0] <= entry && entry <= option[1]
        : entry === option,
    );

  function asShares(given, length) {
    return given.map((entry, i) => {
      const row = given.slice(i - (i % length)).slice(0, length);
      const total = row.reduce((sum, value) => sum + value);
      return total > 0 ? entry / total : NaN;
    });
  }

  function applies(rule, given, isSet) {
    const { entries, partial, shares } = rule;
    if (!isSet) {
      const values = shares ? asShares(given, shares) : given;
      return values.every((value, i) => fits(value, entries[i]));
    }
    return (
      given.every((value) => entries.some((entry) => fits(value, entry))) &&
      (partial || entries.every((entry) => given.some((v) => fits(v, entry))))
    );
  }

  function mark(table, given) {
    const [right] = table.rules;
    const rule = table.rules.find((r) => applies(r, given, !table.shape));
    const words = [rule ? (rule.message ?? "") : table.otherwise];
    let wrong = [];
    if (table.places.length && (!rule || rule.locates)) {
      wrong = [...given.keys()].filter((i) => !fits(given[i], right.entries[i]));
      const [one, many] = table.places[wrong[0]];
      words.unshift(wrong.length === 1 ? one : `${wrong.length} ${many}`);
    }
    const state = rule === right ? "right" : "wrong";
    return { state, message: words.join(" ").trim(), wrong };
  }

  const readerFor = (options) =>
    ({ string: read.word, boolean: read.truth })[typeof options?.[0]] ??
    read.number;

  function shown(value) {
    if (typeof value !== "number") return value;
    if (Math.abs(value) === Infinity) return value < 0 ? "−∞" : "∞";
    const short = Number.isInteger(value) ? value : +value.toPrecision(6);
    return String(short).replace(/^-/, "−");
  }

  // Return the verdict on what is typed, or why there can be none.
  function judge(table, typed) {
    const unread = (at, message) => ({ state: "unread", message, wrong: [at] });
    const empty = typed.findIndex((text) => !text.trim());
    if (empty >= 0) {
      const lack = typed.length > 1 ? "Fill in every box." : "Type an answer.";
      return unread(empty, lack);
    }
    const { entries } = table.rules[0];
    const given = [];
    let texts = typed;
    try {
      if (!table.shape) texts = read.members(typed[0]);
      for (const [i, text] of texts.entries()) {
        given.push(readerFor(entries[table.shape ? i : 0])(text));
      }
    } catch (error) {
      if (!(error instanceof read.Unreadable)) throw error;
      return unread(table.shape ? given.length : 0, error.message);
    }
    const isObvious = (text, i) =>
      typeof given[i] !== "number" || /^\s*-?\d*\.?\d+\s*$/.test(text);
    const reading = texts.every(isObvious) ? "" : given.map(shown).join(", ");
    return { ...mark(table, given), reading };
  }

  // What was typed is saved, never a verdict: a key may be corrected.
  const memory = {
    answers: {},
    works: true,
    load() {
      try {
        const text = localStorage.getItem(SHELF);
        const saved = /^\{.*\}$/s.test(text) ? JSON.parse(text) : {};
        // A later edition's record is neither read nor written over.
        this.works &&= !(saved.version > VERSION);
        if (this.works) this.answers = { ...saved.answers };
      } catch (error) {
        this.works &&= error instanceof SyntaxError;
      }
    },
    change(edit) {
      this.load(); // another tab may have written
      edit(this.answers);
      if (!this.works) return;
      try {
        const record = { version: VERSION, answers: this.answers };
        if (!Object.keys(this.answers).length) localStorage.removeItem(SHELF);
        else localStorage.setItem(SHELF, JSON.stringify(record));
      } catch {
        this.works = false;
      }
    },
  };

  function element(tag, text = "", className = "") {
    const made = document.createElement(tag);
    return Object.assign(made, { textContent: text, className });
  }

  function activate(form) {
    const table = JSON.parse(atob(form.dataset.marking));
    const { name } = form.dataset;
    const inputs = [...form.querySelectorAll("input")];
    const status = form.querySelector("[role=status]");
    const typed = () => inputs.map((input) => input.value);

    function saved(part) {
      const texts = memory.answers[name]?.[part];
      const isWhole = Array.isArray(texts) && texts.length === inputs.length;
      return isWhole ? texts.map(String) : null;
    }

    function save(part) {
      const texts = typed().map((text) => text.slice(0, 1000));
      memory.change((answers) => {
        answers[name] = { ...answers[name], [part]: texts };
      });
      cleared = null;
      count();
    }

    function show({ state = "", message, wrong = [], reading } = {}) {
      const sign = { right: "✓", wrong: "✗", unread: "…" }[state];
      form.dataset.state = state;
      status.textContent = state && `${sign} ${message}`;
      if (reading) status.append(" ", element("small", `Read as ${reading}.`));
      inputs.forEach((input, i) => {
        const isAlone = state === "wrong" && inputs.length === 1;
        input.setAttribute("aria-invalid", isAlone || wrong.includes(i));
      });
    }

    form.addEventListener("input", () => {
      show();
      save("typed");
    });
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      const verdict = judge(table, typed());
      show(verdict);
      if (verdict.state === "unread") inputs[verdict.wrong[0]].focus();
      else save("checked");
      status.scrollIntoView({ block: "nearest" });
    });
    form.querySelector("fieldset").disabled = false;

    return {
      isListed: () => !form.closest("[hidden]"),
      state: () => saved("checked") && judge(table, saved("checked")).state,
      restore() {
        const checked = saved("checked");
        const texts = saved("typed") ?? checked;
        inputs.forEach((input, i) => (input.value = texts?.[i] ?? ""));
        const isAsChecked = checked?.every((text, i) => text === texts[i]);
        show(isAsChecked ? judge(table, texts) : {});
      },
    };
  }

  const forms = [...document.querySelectorAll("form.answer")];
  const boxes = forms.map(activate);
  const score = element("div", "", "answer-score");
  const tally = element("strong");
  const bar = element("progress");
  const note = element("small");
  const clear = element("button");
  let cleared = null; // what Undo brings back

  function count() {
    const listed = boxes.filter((box) => box.isListed());
    const right = listed.filter((box) => box.state() === "right").length;
    const answers = listed.length === 1 ? "answer" : "answers";
    tally.textContent = `${right} of ${listed.length} ${answers} right`;
    Object.assign(bar, { max: listed.length || 1, value: right });
    note.textContent =
      "A box takes 0.25, 1/4 or 1/sqrt(2). " +
      (memory.works
        ? "Your answers stay in this browser."
        : "This browser cannot keep your answers once you leave.");
    clear.textContent = cleared ? "Undo" : "Clear answers";
    clear.disabled = !cleared && !Object.keys(memory.answers).length;
    score.hidden = !listed.length;
  }

  function restore() {
    memory.load();
    boxes.forEach((box) => box.restore());
    count();
  }

  clear.addEventListener("click", () => {
    memory.change((answers) => {
      const before = cleared ? null : answers;
      memory.answers = cleared ? { ...cleared, ...answers } : {};
      cleared = before;
    });
    restore();
  });
  addEventListener("storage", ({ key }) => [SHELF, null].includes(key) && restore());
  bar.setAttribute("aria-hidden", "true");
  score.append(tally, clear, bar, note);
  (document.querySelector("section.problem") ?? forms[0]).before(score);
  restore();
})();
