// The entry for `import`. The package itself is CommonJS, since Jest loads nothing else by default.
export { any, check, replay, shrink } from "./check.js";
