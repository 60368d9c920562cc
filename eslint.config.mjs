import js from "@eslint/js";

export default [
  js.configs.recommended,
  { files: ["**/*.mjs"], languageOptions: { globals: { console: "readonly", process: "readonly" } } },
  { files: ["properties/report/**/*.js"], languageOptions: { sourceType: "script", globals: { document: "readonly" } } },
];
