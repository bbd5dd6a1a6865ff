// Drawing a graph or painting a maze with the mouse. Each change goes to Python, which rewrites the text.
import { GraphEditor } from "./graph_editor.js";
import { MazeEditor } from "./maze_editor.js";
import { isOnDark } from "./dom.js";

let editor = null;

/** `data.revision` changes when the text does by any other hand than the editor's. */
export default function mountEditor({ data, parentElement: host, setStateValue }) {
  if (editor?.revision !== data.revision) {
    editor?.element.remove();
    editor = new (data.drawing.rows ? MazeEditor : GraphEditor)(data.drawing);
    editor.revision = data.revision;
  }
  editor.onChange = () => setStateValue("edit", { revision: data.revision, drawing: structuredClone(editor.drawing) });
  editor.element.dataset.theme = isOnDark(host) ? "dark" : "light";
  editor.element.style.height = data.height;
  if (editor.element.parentNode !== host) host.append(editor.element);
  editor.draw();
}
