// Which command the package runs, and what it says if that cannot be done.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import test from "node:test";
import { check } from "mrdt";
import { Project } from "./project.mjs";
import { counter, folder, QUICK, withVariable } from "./support.mjs";

const OWN = "node_modules/mrdt/bin/mrdt";
const EXECUTABLE = 0o755;

/** A command that only says which one it is. */
const saying = (words) => `#!/bin/sh\necho '{"error": "${words}"}'\n`;

/** The message of a check's error, with only the project's folder `bin` on the PATH. */
async function messageIn(project, MRDT_COMMAND) {
  const script = `require("mrdt")
    .check({ initial: 0, read: (n) => n, updates: { inc: (n) => n + 1 }, merge: (ours, theirs) => ours + theirs })
    .catch((error) => console.log(error.message))`;
  return (await project.node(["--eval", script], { MRDT_COMMAND, PATH: project.path("bin") })).output.trim();
}

test("MRDT_COMMAND comes first, then the package's own command, then the PATH", async () => {
  const project = new Project();
  project.write("bin/mrdt", saying("on the PATH"), EXECUTABLE);
  assert.equal(await messageIn(project), "on the PATH");
  project.write(OWN, saying("its own"), EXECUTABLE);
  assert.equal(await messageIn(project), "its own");
  assert.equal(await messageIn(project, project.write("named", saying("named"), EXECUTABLE)), "named");
});

test("without a command, it says where it looked and how to get one", async () => {
  const project = new Project();
  assert.match(await messageIn(project), /^Found no mrdt command on the PATH, .* none of its own.*scripts\/run/);
  project.write(OWN, saying("its own"), EXECUTABLE);
  assert.match(await messageIn(project, project.path("none")), /^Found no mrdt command at .*none, where MRDT_COMMAND/);
});

test("an own command for another platform is named, and MRDT_COMMAND gets round it", async () => {
  const elfFor = (machine) => Buffer.from("7f454c46".padEnd(36, "0") + machine, "hex");
  const foreign = [
    process.arch === "x64" ? ["linux arm64", elfFor("b700")] : ["linux x64", elfFor("3e00")],
    ...(process.platform === "darwin" ? [] : [["darwin", Buffer.from("cffaedfe0c000001", "hex")]]),
  ];
  for (const [target, header] of foreign) {
    const project = new Project();
    project.write(OWN, header, EXECUTABLE);
    const reason = `cannot run on ${process.platform} ${process.arch}: it was built for ${target}\\. .*MRDT_COMMAND`;
    assert.match(await messageIn(project), new RegExp(reason));
    assert.equal(await messageIn(project, project.write("named", saying("named"), EXECUTABLE)), "named");
  }
});

test("a command that the system does not start is named, with the reason", async () => {
  const project = new Project();
  project.write(OWN, saying("its own"), 0o644);
  assert.match(await messageIn(project), /own command .* cannot run .* not an executable file/);
  assert.match(await messageIn(project, project.path("package.json/mrdt")), /MRDT_COMMAND points cannot run.*ENOTDIR/);
});

test("a command from before --failures is called old", async () => {
  const project = new Project();
  const script = `#!/bin/sh\necho "{\\"error\\": \\"check has no option '--failures=x'\\"}"\n`;
  assert.match(await messageIn(project, project.write("old", script, EXECUTABLE)), /older than this package/);
});

test("the socket's path fits macOS, however long the temporary folder's is", async () => {
  const project = new Project();
  const script = `#!/bin/sh\nfor word; do case "$word" in --connect=*) echo "{\\"error\\": \\"$word\\"}";; esac; done\n`;
  const command = project.write("command", script, EXECUTABLE);
  for (const length of [84, 85, 200]) {
    const temporary = join(folder, "t").padEnd(length, "t");
    mkdirSync(temporary, { recursive: true });
    const error = await withVariable("TMPDIR", temporary, () =>
      withVariable("MRDT_COMMAND", command, () => check(counter, QUICK).catch((thrown) => thrown)),
    );
    assert.match(error.message, /^--connect=\/.{1,102}$/);
  }
});
