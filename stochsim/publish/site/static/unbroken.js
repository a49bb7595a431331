// A line may break after a formula: keep its comma or full stop with it.
for (const formula of document.querySelectorAll(":is(article, .body) span.math")) {
  const next = formula.nextSibling;
  if (next?.nodeType !== Node.TEXT_NODE) continue;
  const marks = next.data.match(/^(’s|[,.;:?!)])+/);
  if (!marks) continue;
  next.splitText(marks[0].length);
  const pair = document.createElement("span");
  pair.className = "unbroken";
  formula.before(pair);
  pair.append(formula, next);
}
