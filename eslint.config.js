// Holds the code that runs in browsers to what Chromium 79 and Safari 14 have. package.json names them.
const compat = require("eslint-plugin-compat");
const esx = require("eslint-plugin-es-x");
const globals = require("globals");

// The plugins know the language and the globals, but not the methods of an element or a signal.
const NEWER_MEMBERS = [
  "ariaLabel", "checkVisibility", "inert", "randomUUID", "replaceChildren", "role", "throwIfAborted", "timeout",
];
const NEWER_CSS = String.raw`/\b(inset|scale|translate|aspect-ratio|container-type|gap):|\dcq[hw]|:(focus-visible|has|is|where)\b/`;
const message = "Chromium 79 or Safari 14 lacks this.";

module.exports = [
  compat.configs["flat/recommended"],
  esx.configs["flat/restrict-to-es2019"],
  {
    languageOptions: { ecmaVersion: 2019, sourceType: "script", globals: globals.browser },
    settings: { lintAllEsApis: true, "es-x": { aggressive: true } },
    rules: {
      ...require("@eslint/js").configs.recommended.rules,
      "max-len": ["error", 110],
      "es-x/no-regexp-lookbehind-assertions": "error",
      // Without types, these take the methods of arrays for those of iterators.
      ...Object.fromEntries(
        Object.keys(esx.rules).filter((rule) => rule.startsWith("no-iterator-prototype")).map((rule) => [`es-x/${rule}`, "off"]),
      ),
      "no-restricted-properties": ["error", ...NEWER_MEMBERS.map((property) => ({ property, message }))],
      "no-restricted-syntax": [
        "error",
        { selector: `TemplateElement[value.raw=${NEWER_CSS}], Literal[value=${NEWER_CSS}]`, message },
      ],
    },
  },
  { files: ["**/worker.js"], languageOptions: { globals: globals.serviceworker } },
];
