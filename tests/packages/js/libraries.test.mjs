// The examples of docs/libraries.md. The default check takes minutes on them all, so most get only a brief one here.
import assert from "node:assert/strict";
import test from "node:test";
import { fileURLToPath } from "node:url";
import { check } from "mrdt";
import { errorOf, QUICK, runNode } from "./support.mjs";

const example = (name) => new URL(`../../../examples/libraries/${name}.mjs`, import.meta.url);
const subjectsOf = async (library) => (await import(example(library))).subjects;

const FAILING = ["automerge runs", "automerge register", "automerge assignment", "automerge maps", "json-joy runs"];
const BRIEF = { ...QUICK, histories: 12, steps: 24, failures: false };

for (const library of ["yjs", "automerge", "loro", "collabs", "json-joy"]) {
  test(`nothing fails in a brief check of ${library}`, async () => {
    for (const [type, subject] of Object.entries(await subjectsOf(library))) {
      if (FAILING.includes(`${library} ${type}`)) continue;
      const sound =
        library === "collabs" ? { ...subject, syncs: { messages: subject.syncs.messages }, upkeep: {} } : subject;
      // So few histories may miss a required situation, which is inconclusive.
      const report = await check(sound, BRIEF).catch((error) => error.report ?? assert.fail(error));
      assert.deepEqual([report.failure, report.histories], [null, BRIEF.histories], `${type}: ${report.text}`);
    }
  });
}

test("the triples find Automerge's list in two orders", async () => {
  // Without both bounds they get 2 s, which is too little on a busy machine.
  const options = { histories: 40, steps: 16, failures: false };
  const { report } = await errorOf(check((await subjectsOf("automerge")).assignment, options));
  assert.deepEqual([report.verdict, report.failure.property], ["fails", "convergence"]);
  assert.deepEqual(report.failure.actual.toSorted(), report.failure.expected.toSorted());
});

test("keeps-edits finds what Yjs loses of formatting and of nested maps", async () => {
  const subjects = await subjectsOf("yjs");
  for (const [type, length] of Object.entries({ formatting: 5, bolding: 4, maps: 4 })) {
    const { report } = await errorOf(check({ ...subjects[type], spec: "keeps-edits" }, { failures: false }));
    assert.deepEqual([report.failure.property, report.failure.length], ["spec", length], report.text);
  }
});

test("late replicas show Yjs's stuck updates", async () => {
  // With both bounds, the run is the same on any machine.
  const options = { histories: 3000, steps: 128, failures: false };
  const { report } = await errorOf(check((await subjectsOf("yjs")).list, options));
  assert.deepEqual([report.verdict, report.failure.property], ["fails", "convergence"]);
  assert.ok(report.failure.length <= 13, report.text);
});

for (const [library, lines] of Object.entries({
  automerge: [
    'list: {"sameHeads":true,"one":{"list":[3,2]},"other":{"list":[2,3]},"otherReloaded":{"list":[3,2]}}',
    'map: {"sameHeads":true,"one":{"x":1},"other":{"x":2},"otherReloaded":{"x":1}}',
    "runs: 2 3 1",
    "changes from the same value: 0",
  ],
  collabs: [
    'states: {"sameClocks":true,"a":"bc","c":"abc"}',
    'text: {"error":"Error: Invalid position: unknown senderID","a":"yx","b":"x"}',
    'maps: {"error":"none","a":2,"b":1}',
  ],
  "json-joy": ["runs: 231"],
  loro: [
    'pending: {"isReported":true,"b":"yx","reloaded":"x"}',
    'panic: {"importsAgain":false,"error":"none"}',
    'panic: {"importsAgain":true,"error":"RuntimeError: unreachable"}',
  ],
  yjs: [
    '{"namesTextFirst":true,"isBold":true}',
    '{"namesTextFirst":false,"isBold":false}',
    'stuck: {"withAllUpdates":[2,1],"afterSync":[5,4,3,2,1]}',
    'typing beside: [{"insert":"yx","attributes":{"bold":true}}]',
    'two bolds: [{"insert":"a","attributes":{"bold":true}},{"insert":"b"},{"insert":"c"}]',
    'nested maps: {"x":{"z":1}}',
  ],
})) {
  test(`${library} alone does what the docs say`, () => {
    const { output } = runNode(fileURLToPath(example(`alone/${library}`)));
    for (const line of lines) assert.ok(output.includes(line), output);
  });
}
