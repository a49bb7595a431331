// Read what a student types in an answer box. None of it is run as code.
window.stochsimReading = (() => {
  "use strict";
  const LONGEST = 200;
  const EXAMPLES = "Type a number such as 0.25, 1/4 or 2/pi.";
  const CONSTANTS = new Map([
    ["pi", Math.PI],
    ["e", Math.E],
    ["inf", Infinity],
    ["infinity", Infinity],
  ]);
  const FUNCTIONS = new Map([
    ...["sqrt", "exp", "log", "log2", "log10", "abs"],
    ...["sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh"],
  ].map((name) => [name, Math[name]]));
  FUNCTIONS.set("ln", Math.log);
  for (const name of ["sin", "cos", "tan"]) {
    FUNCTIONS.set(`arc${name}`, Math[`a${name}`]);
  }
  const TRUTHS = new Map([
    ["true", true],
    ["yes", true],
    ["false", false],
    ["no", false],
  ]);
  const TOKEN =
    /(?:\d[\d.,]*|[.,]\d+)(?: ?e[+-]?\d+)?|log(?:10|2)(?= ?\()|[a-z]+|\S/g;

  class Unreadable extends Error {}

  function refuse(reason) {
    throw new Unreadable(reason);
  }

  function tidy(text) {
    if (text.length > LONGEST) refuse("That is too long to be an answer.");
    return text.toLowerCase().replace(/\s+/g, " ").trim();
  }

  // Superscripts and ½ go first: normalising would make 2² into 22.
  const inAscii = (text) =>
    text
      .replace(/[⁺⁻]?[⁰¹²³⁴-⁹]+/g, "^($&)")
      .replace(/(\d*) ?([¼-¾⅐-⅞])/g, "(0$1+$2)")
      .normalize("NFKC")
      .replace(/[−‐-―]/g, "-")
      .replace(/\*\*/g, "^")
      .replace(/[×·⋅]/g, "*")
      .replace(/([^a-z])x(?![a-z])/g, "$1*")
      .replace(/[÷⁄∕]/g, "/")
      .replace(/π/g, " pi ")
      .replace(/√/g, " sqrt ")
      .replace(/∞/g, " inf ")
      .replace(/\b(np|numpy|math)\./g, "")
      .replace(/^[=≈~]/, "")
      .replace(/(\d) ?\. ?(?=\d)/g, "$1.")
      .replace(/(\d)(?:_(?=\d)|[ '’](?=\d{3}(?!\d)))/g, "$1");

  function numeral(token) {
    let [digits, exponent = 0] = token.split(/ ?e/);
    if (/^[1-9]\d{0,2},\d{3}$/.test(digits)) {
      const [point, whole] = [".", ""].map((s) => digits.replace(",", s));
      refuse(`${digits} could mean ${whole} or ${point}: type one of those.`);
    }
    const inThousands = /^[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/.test(digits);
    if (inThousands) digits = digits.replaceAll(",", "");
    if (digits.endsWith(",")) refuse("Type one number in this box.");
    const value = Number(`${digits.replace(",", ".")}e${exponent}`);
    if (Number.isNaN(value)) refuse(`“${token}” is not a number.`);
    return value;
  }

  // Recursive descent, from the loosest operator to the tightest.
  function evaluate(tokens) {
    let at = 0;
    const take = (...signs) => signs.includes(tokens[at]) && tokens[at++];
    const nameOrBracket = () => /^[a-z(]/.test(tokens[at] ?? "");
    const unclear = () =>
      refuse("That can be read in two ways: add brackets, as in 1/(2 pi).");

    function sum() {
      let value = product();
      for (let sign; (sign = take("+", "-")); ) {
        value += sign === "+" ? product() : -product();
      }
      return value;
    }

    function product() {
      let value = signed();
      for (;;) {
        if (take("/")) {
          const divisor = signed();
          if (divisor === 0) refuse("That divides by zero.");
          if (nameOrBracket()) unclear();
          value /= divisor;
        } else if (take("*") || nameOrBracket()) value *= signed();
        else return value;
      }
    }

    function signed() {
      const sign = take("+", "-");
      if (sign) return sign === "+" ? signed() : -signed();
      const base = atom();
      const value = take("^") ? base ** signed() : base;
      return take("%") ? value / 100 : value;
    }

    function atom() {
      const token = tokens[at++];
      if (token === undefined) refuse("That is not finished.");
      if (/^[.,]?\d/.test(token)) return numeral(token);
      if (CONSTANTS.has(token)) return CONSTANTS.get(token);
      if (FUNCTIONS.has(token)) {
        if (tokens[at] === "(") return FUNCTIONS.get(token)(atom());
        const argument = signed();
        if (nameOrBracket()) unclear();
        return FUNCTIONS.get(token)(argument);
      }
      if (token !== "(") refuse(`“${token}” cannot be read. ${EXAMPLES}`);
      const value = sum();
      if (!take(")")) refuse("A bracket is not closed.");
      return value;
    }

    const value = sum();
    if (at < tokens.length) {
      const isNumber = /^[.,\d]/.test(tokens[at]);
      if (isNumber) refuse("Type one number in this box.");
      refuse(`“${tokens[at]}” cannot be read there. ${EXAMPLES}`);
    }
    return value;
  }

  function number(text) {
    const tokens = inAscii(tidy(text)).match(TOKEN) ?? [];
    const value = evaluate(tokens);
    const meantInfinite = tokens.some((t) => CONSTANTS.get(t) === Infinity);
    if (Number.isNaN(value) || !(Number.isFinite(value) || meantInfinite)) {
      refuse("That has no finite value.");
    }
    // Arithmetic leaves dust, and sqrt(2)^2 has to be a whole number.
    const isNumeral = tokens.filter((token) => token !== "-").length === 1;
    if (isNumeral || Number.isInteger(value)) return value;
    return Number(value.toPrecision(15));
  }

  const word = (text) => tidy(tidy(text).replace(/^["'“‘]|["'”’]$/g, ""));

  const truth = (text) =>
    TRUTHS.get(word(text)) ?? refuse("Type True or False.");

  // In a set a comma always parts two members, and so does a space in "1 5".
  function members(text) {
    const inside = tidy(text).replace(/^[{[](.*)[}\]]$|^\(([^()]*)\)$/, "$1$2");
    if (/^(∅|none|set\(\))$/.test(inside)) return [];
    const between = /^[\d .,;-]*$/.test(inside) ? /[,; ]/ : /[,;]| and /;
    return inside.split(between).filter((member) => member.trim());
  }

  return { Unreadable, number, word, truth, members };
})();
