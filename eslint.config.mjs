import js from "@eslint/js";

const nodeGlobals = Object.fromEntries(
  [
    "AbortController",
    "clearImmediate",
    "console",
    "performance",
    "process",
    "setImmediate",
    "structuredClone",
    "URL",
  ].map((name) => [name, "readonly"]),
);

export default [
  js.configs.recommended,
  { files: ["**/*.mjs", "packages/**/*.js"], languageOptions: { globals: nodeGlobals } },
  {
    files: ["properties/report/**/*.js"],
    languageOptions: { sourceType: "script", globals: { document: "readonly" } },
  },
];
