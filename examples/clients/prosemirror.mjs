// prosemirror-collab, with a server that keeps a log of steps and turns down a client that is behind.
import { any } from "mrdt";
import { collab, getVersion, receiveTransaction, sendableSteps } from "prosemirror-collab";
import { Schema } from "prosemirror-model";
import { EditorState } from "prosemirror-state";

class Behind extends Error {}
const schema = new Schema({ nodes: { doc: { content: "text*" }, text: {} } });
/** A letter of its own for each fresh number, so that keeps-edits can follow it. */
const letterFor = (/** @type {number} */ number) => String.fromCharCode(0x4e00 + (Math.abs(number) % 0x5000));

/** @typedef {{ state: EditorState }} Editor */
/** @type {(editor: Editor, change: import("prosemirror-state").Transaction) => void} */
const dispatch = (editor, change) => void (editor.state = editor.state.apply(change));

/** @type {(editor: Editor, server: any) => void} */
function pull(editor, { steps, clientIDs }) {
  const version = getVersion(editor.state);
  dispatch(editor, receiveTransaction(editor.state, steps.slice(version), clientIDs.slice(version)));
}

/**
 * The client learns that its steps were taken only when it next pulls.
 * @type {(editor: Editor, server: any) => void}
 */
function push(editor, server) {
  const sendable = sendableSteps(editor.state);
  if (!sendable) return;
  if (sendable.version !== server.steps.length) throw new Behind();
  server.steps.push(...sendable.steps);
  server.clientIDs.push(...sendable.steps.map(() => sendable.clientID));
}

/** @type {import("mrdt").Live<Editor>} */
export default {
  create: (replica) => ({ state: EditorState.create({ schema, plugins: [collab({ clientID: replica })] }) }),
  server: () => ({ steps: [], clientIDs: [] }),
  exchanges: { pull: ["down", pull], push: ["up", push] },
  isConflict: Behind,
  read: (editor) => editor.state.doc.textContent,
  updates: {
    insert: [
      any.gapIn("read"),
      any.fresh,
      (editor, at, n) => dispatch(editor, editor.state.tr.insertText(letterFor(n), at)),
    ],
    erase: [any.indexIn("read"), (editor, at) => dispatch(editor, editor.state.tr.delete(at, at + 1))],
  },
  spec: "keeps-edits",
};
