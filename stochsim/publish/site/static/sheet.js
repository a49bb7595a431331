// ?problems=1,2,4 or 1-3 makes a page of exercises into a sheet of those.
(() => {
  "use strict";
  const asked = new URLSearchParams(location.search).get("problems");
  if (asked === null) return;

  const problems = [...document.querySelectorAll("section.problem")];
  const numberOf = (section) => +section.className.match(/problem-(\d+)/)[1];
  const numbers = problems.map(numberOf);
  const chosen = new Set();
  const unknown = [];
  for (const part of asked.replace(/\s*[-–]\s*/g, "-").match(/[^,;\s]+/g) ?? []) {
    const [, first, last = first] = part.match(/^(\d+)(?:-(\d+))?$/) ?? [];
    const meant = numbers.filter((n) => first <= n && n <= last);
    meant.forEach((number) => chosen.add(number));
    if (!meant.includes(+first) || !meant.includes(+last)) unknown.push(part);
  }

  const notice = document.createElement("p");
  notice.className = "sheet-notice";
  problems[0].before(notice);
  if (unknown.length || !chosen.size) {
    const lacking = unknown.join(", ").slice(0, 40);
    const fault = lacking ? `has no problem “${lacking}”` : "was given no number";
    notice.append(`This set ${fault}: choose from ${numbers.join(", ")}. `);
  }
  if (!chosen.size) return;

  document.documentElement.classList.add("sheet");
  for (const section of problems.filter((p) => !chosen.has(numberOf(p)))) {
    section.hidden = true;
    const links = `.toc-entry > a[href="#${CSS.escape(section.id)}"]`;
    document.querySelectorAll(links).forEach((a) => (a.parentNode.hidden = true));
  }
  const listed = new Intl.ListFormat("en-GB").format(
    numbers.filter((number) => chosen.has(number)).map(String),
  );
  const whole = document.createElement("a");
  whole.href = location.pathname.split("/").at(-1) || ".";
  whole.textContent = "Show the whole set";
  const printer = document.createElement("button");
  printer.textContent = "Print";
  printer.addEventListener("click", () => print());
  const plural = chosen.size > 1 ? "s" : "";
  notice.append(`A sheet of problem${plural} ${listed}. `, whole, printer);
})();
