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
  { files: ["**/*.mjs"], languageOptions: { globals: nodeGlobals } },
  {
    files: ["packages/**/*.js", "**/*.cjs"],
    languageOptions: { sourceType: "commonjs", globals: { ...nodeGlobals, __dirname: "readonly" } },
  },
  // CommonJS is sloppy unless it says otherwise, and would then ignore a write to a frozen object.
  { files: ["packages/**/*.js"], rules: { strict: ["error", "safe"] } },
  {
    files: ["properties/report/**/*.js"],
    languageOptions: { sourceType: "script", globals: { document: "readonly" } },
  },
];
