// An author's project outside the checkout, with a copy of the package installed in it.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdirSync, mkdtempSync, realpathSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { folder } from "./support.mjs";

/** @type {(path: string) => string} from the root of the checkout */
export const inCheckout = (path) => fileURLToPath(new URL(`../../../${path}`, import.meta.url));

export class Project {
  root = realpathSync(mkdtempSync(join(folder, "project-")));

  /** @param {Record<string, string>} files the text of each, by its path */
  constructor(files = {}) {
    // A link would not do: test runners transform a package that lies outside node_modules.
    for (const part of ["package.json", "src"]) {
      cpSync(inCheckout(`packages/js/${part}`), this.path(`node_modules/mrdt/${part}`), { recursive: true });
    }
    for (const name of ["acorn", "vitest"]) {
      symlinkSync(inCheckout(`node_modules/${name}`), this.path(`node_modules/${name}`));
    }
    for (const [name, content] of Object.entries({ "package.json": "{}", ...files })) this.write(name, content);
  }

  path(name) {
    return join(this.root, name);
  }

  write(name, content, mode) {
    mkdirSync(dirname(this.path(name)), { recursive: true });
    writeFileSync(this.path(name), content, { mode });
    return this.path(name);
  }

  /** Runs Node.js there, with none of this test's variables but `MRDT_COMMAND`. */
  async node(args, variables = {}) {
    const env = { MRDT_COMMAND: process.env.MRDT_COMMAND, TMPDIR: folder, NO_COLOR: "1", ...variables };
    const child = spawn(process.execPath, args, { cwd: this.root, env, stdio: ["ignore", "pipe", "pipe"] });
    const [stdout, stderr, [status]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, "exit")]);
    return { status, stderr, output: stdout + stderr };
  }
}
