// ClusterFuzzLite names a corpus and its crashes after the fuzzer alone, and a run of a workflow takes each artifact
// name only once. This evaluates the workflow's expressions, which are also JavaScript, for each of its triggers.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { URL } from "node:url";
import { runInNewContext } from "node:vm";

const workflow = readFileSync(new URL("../../.github/workflows/fuzz.yml", import.meta.url), "utf8");

function runOn(github) {
  const valueOf = (key) => runInNewContext(workflow.match(`${key}: \\$\\{\\{(.*)\\}\\}`)[1], { github, fromJSON: JSON.parse });
  return `${valueOf("MODE")} ${valueOf("sanitizer").join(" and ")}`;
}

const schedules = [...workflow.matchAll(/cron: "(.*)"/g)].map(([, schedule]) => schedule);
assert.deepEqual(
  schedules.map((schedule) => runOn({ event_name: "schedule", event: { schedule } })),
  ["batch address", "batch undefined", "prune address"],
);

// A pull request uploads no corpus, but both of its jobs may have crashes to keep.
assert.equal(runOn({ event_name: "pull_request", event: {} }), "code-change address and undefined");
assert.match(workflow, /upload-artifact.*name: [^\n]*matrix\.sanitizer/s);
