// What docs/libraries.md reports of Automerge, with that library alone.
import * as A from "@automerge/automerge";

/** @type {(doc: A.Doc<any>, actor: string, ...edits: ((root: any) => unknown)[]) => A.Doc<any>} */
const edited = (doc, actor, ...edits) => edits.reduce((last, edit) => A.change(last, edit), A.clone(doc, actor));

/** @type {(label: string, one: A.Doc<any>, other: A.Doc<any>) => void} */
function compare(label, one, other) {
  const sameHeads = String(A.getHeads(one)) === String(A.getHeads(other));
  console.log(label, JSON.stringify({ sameHeads, one, other, otherReloaded: A.load(A.save(other)) }));
}

{
  const start = A.from({ list: [1] }, "00");
  const a = edited(
    start,
    "01",
    ({ list }) => list.push(2),
    ({ list }) => list.splice(0, 1),
  );
  const b = edited(start, "02", ({ list }) => (list[0] = 3));
  const all = A.merge(a, b);
  compare("list:", all, A.merge(b, all));
}
{
  const a = edited(A.init(), "01", (root) => (root.x = 1));
  const b = edited(A.init(), "02", (root) => (root.x = 2));
  const all = A.merge(
    a,
    edited(b, "02", (root) => delete root.x),
  );
  compare("map:", all, A.merge(A.clone(b, "03"), all));
}
{
  const start = A.from({ list: [] }, "00");
  const backwards = edited(
    start,
    "01",
    ({ list }) => list.unshift(1),
    ({ list }) => list.unshift(2),
  );
  console.log(
    "runs:",
    A.merge(
      backwards,
      edited(start, "02", ({ list }) => list.unshift(3)),
    ).list.join(" "),
  );
}
{
  const start = A.from({ value: 1 }, "00");
  console.log(
    "changes from the same value:",
    A.getChanges(
      start,
      edited(start, "01", (root) => (root.value = 1)),
    ).length,
  );
}
