// Reads a module's text with patterns, since a parser would be a dependency. What the patterns miss is reported as
// missing from the reproduction, and never changes a verdict.

const COMMENTS_AND_STRINGS = /\/\/.*|\/\*[^]*?\*\/|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'/g;
const NAME = /(?<![\w$#]|(?<!\.\.)\.)[A-Za-z_$][\w$]*/g;
const IMPORT = /^import\s+(?!type\b)([^"';]+?)\s*from\s*["']([^"']+)["'](\s+with\s*\{[^}]*\})?/gm;
const REQUIRE = /^(?:const|let|var)\s+([^=;]+?)\s*=\s*require\(["']([^"']+)["']\)([.\w]*)/gm;

/** @type {(name: string) => string} */
const escaped = (name) => name.replaceAll("$", "\\$");

/**
 * The names that a function or a declaration may take from outside. It may list too many.
 * @type {(source: string) => string[]}
 */
export function namesIn(source) {
  // A quote inside a template is no string, so a source with templates keeps all of its words.
  const code = source.includes("`") ? source : source.replace(COMMENTS_AND_STRINGS, '""');
  const [, list = "", single = ""] =
    /^(?:async\s*)?(?:(?:function\b[^(]*)?\(([^()=]*)\)|([\w$]+)\s*=>)/.exec(code) ?? [];
  /** @type {string[]} */
  const parameters = `${list} ${single}`.match(NAME) ?? [];
  const withoutKeys = code.replace(/([{,]\s*)[\w$]+\s*:/g, "$1");
  return [...new Set(withoutKeys.match(NAME))].filter((name) => !parameters.includes(name));
}

/**
 * One name that a module imports. `imported` is an export's name, or `*`. `statement` gives it from another specifier.
 * @typedef {{ local: string, imported: string, from: string, statement: (from: string) => string }} Import
 */

/** @type {(text: string) => Import[]} */
export function importsIn(text) {
  /** @type {Import[]} */
  const found = [];
  /** @type {(clause: string) => string[][]} */
  const inBraces = (clause) =>
    (/\{([^}]*)\}/.exec(clause.replace(COMMENTS_AND_STRINGS, ""))?.[1] ?? "")
      .split(",")
      .map((part) => part.trim().split(/\s+as\s+|\s*:\s*/))
      .filter(([name]) => /^[\w$]+$/.test(name));
  for (const [, clause, from, attributes = ""] of text.matchAll(IMPORT)) {
    /** @type {(local: string | undefined, imported: string, binding: string) => unknown} */
    const add = (local, imported, binding) =>
      local &&
      found.push({
        local,
        imported,
        from,
        statement: (path) => `import ${binding} from ${JSON.stringify(path)}${attributes};`,
      });
    const whole = /\*\s*as\s+([\w$]+)/.exec(clause)?.[1];
    const byDefault = /^[\w$]+/.exec(clause)?.[0];
    add(whole, "*", `* as ${whole}`);
    add(byDefault, "default", `${byDefault}`);
    for (const names of inBraces(clause)) add(names.at(-1), names[0], `{ ${names.join(" as ")} }`);
  }
  for (const [, pattern, from, member] of text.matchAll(REQUIRE)) {
    for (const names of pattern.startsWith("{") ? inBraces(pattern) : [[pattern]]) {
      const binding = pattern.startsWith("{") ? `{ ${names.join(": ")} }` : pattern;
      const statement = (/** @type {string} */ path) =>
        `const ${binding} = (await import("node:module")).createRequire(import.meta.url)(${JSON.stringify(path)})${member};`;
      found.push({ local: names[names.length - 1], imported: names[0], from, statement });
    }
  }
  return found;
}

/**
 * The statement at the left margin that declares the name, up to the next one there.
 * @type {(text: string, name: string) => string | undefined}
 */
export function declarationIn(text, name) {
  const start = `^(?:export\\s+)?((?:const|let|var|class|(?:async\\s+)?function\\*?)\\s+(?:\\{[^}=]*)?(?<![\\w$])${escaped(name)}(?![\\w$])`;
  return new RegExp(`${start}.*(?:\\n(?:[ \\t\\])}].*)?$)*)`, "m").exec(text)?.[1].trimEnd();
}

/** @type {(text: string, name: string) => boolean} */
export const exportsName = (text, name) =>
  new RegExp(
    `^export\\s+(?:(?:const|let|class|(?:async\\s+)?function\\*?)\\s+${escaped(name)}(?![\\w$])|` +
      `\\{[^}]*(?<![\\w$])${escaped(name)}\\s*[,}])`,
    "m",
  ).test(text);

/**
 * Vitest rewrites `Doc` to `__vite_ssr_import_0__.Doc` before a module runs. This gives the names that the text has.
 * @type {(source: string, text: string) => string}
 */
export function withOriginalImports(source, text) {
  const imports = importsIn(text);
  const modules = [...new Set(imports.map(({ from }) => from))];
  /** @type {(whole: string, index: string, member: string) => string} */
  const original = (whole, index, member) => {
    const fits = imports.filter(
      ({ local, imported }) => imported === member || (imported === "*" && text.includes(`${local}.${member}`)),
    );
    const found = fits.find(({ from }) => from === modules[Number(index)]) ?? fits[0];
    return !found ? whole : found.imported === "*" ? `${found.local}.${member}` : found.local;
  };
  return source
    .replace(/\(0,\s*(__(?:vite_ssr|vi)_import_\d+__\.[\w$]+)\)/g, "$1")
    .replace(/__(?:vite_ssr|vi)_import_(\d+)__\.([\w$]+)/g, original);
}
