// index.d.ts declares every export, option and result member, for `import` and for `require`.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { createRequire } from "node:module";
import test from "node:test";
import * as mrdt from "mrdt";
import ts from "typescript";
import { KINDS, SET_BY_THE_PACKAGE } from "../../../packages/js/src/options.js";
import { MEMBERS } from "../../../packages/js/src/subject.js";
import { Project } from "./project.mjs";
import { counter, errorOf, QUICK } from "./support.mjs";

const USE = `
  import * as mrdt from "mrdt";
  export const exported = mrdt;
  export const domains = mrdt.any;
  export declare const subject: mrdt.Live<0> & mrdt.Immutable<0>;
  export declare const options: mrdt.Options;
  export declare const report: mrdt.Report;
  export declare const failure: mrdt.Failure;
  export const example: mrdt.Options = { seed: "random", failures: new URL("file:///failures"), leastSteps: 4 };`;

const project = new Project({ "imports.mts": USE, "requires.cts": USE });
const paths = ["imports.mts", "requires.cts"].map((name) => project.path(name));
const program = ts.createProgram(paths, {
  module: ts.ModuleKind.Node16,
  strict: true,
  skipDefaultLibCheck: true,
  types: [],
});
const checker = program.getTypeChecker();

const sorted = (names) => [...new Set(names)].sort();

/** The type of this constant in `USE` must have just these members, in both kinds of module. */
function requireDeclared(constant, names) {
  for (const path of paths) {
    const exports = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(path)));
    const type = checker.getTypeOfSymbol(exports.find(({ name }) => name === constant));
    const declared = checker.getPropertiesOfType(type).map(({ name }) => name);
    assert.deepEqual(sorted(declared), sorted(names), `${constant} in ${path}`);
  }
}

test("the declarations compile", () =>
  assert.deepEqual(
    ts.getPreEmitDiagnostics(program).map(({ messageText }) => messageText),
    [],
  ));

test("import and require give the same exports, which are declared", () => {
  assert.deepEqual({ ...mrdt }, createRequire(import.meta.url)("mrdt"));
  requireDeclared("exported", Object.keys(mrdt));
  requireDeclared("domains", Object.keys(mrdt.any));
});

test("every member of a subject is declared", () => requireDeclared("subject", MEMBERS));

test("every option is declared", () => requireDeclared("options", Object.keys(KINDS)));

test("every flag of the command is an option, unless the package sets it or it gives no verdict", () => {
  const help = ["check", "replay", "shrink"].map((name) => execFileSync(process.env.MRDT_COMMAND, [name, "--help"]));
  const flags = [...help.join("").matchAll(/^ +(?:-\w,)?--([a-z-]+)/gm)].map(([, flag]) =>
    flag.replace(/-([a-z])/g, (_, letter) => letter.toUpperCase()),
  );
  assert.deepEqual(sorted([...flags, "quiet"]), sorted([...Object.keys(KINDS), ...SET_BY_THE_PACKAGE, "spec", "plan"]));
});

test("every member of a result is declared", async () => {
  const faulty = { ...counter, merge: (base, ours) => ours };
  const failed = await errorOf(mrdt.check(faulty, QUICK));
  const reports = [
    failed.report,
    await mrdt.check(counter, QUICK),
    await mrdt.replay(counter, failed.files.history, { quiet: true }),
    (await errorOf(mrdt.shrink(faulty, failed.files.history, { failures: false }))).report,
  ];
  requireDeclared("report", reports.flatMap(Object.keys));
  requireDeclared("failure", Object.keys(failed.report.failure));
});
