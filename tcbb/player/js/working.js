// The working: a row for each expansion so far, and ways to take the whole table away.
import { button, element, saveAs, withAttributes } from "./dom.js";

const OPEN_COLUMN = 2;

// A list may wrap between its entries, and not within one.
const unbroken = (text) => text.replace(/(?<!,) /g, "\u00a0");

export class WorkingTable {
  constructor(timeline, player) {
    this.timeline = timeline;
    const { table, spans, isWhole, files } = timeline.script.working;
    const [headings, ...rows] = table;
    this.rows = rows.map((cells, at) => {
      const row = element("tr", "", ...cells.map((text) => element("td", "", element("span", "", unbroken(text)))));
      row.cells[OPEN_COLUMN].className = "tp-open";
      row.addEventListener("click", () => player.goTo(spans[at][1]));
      return row;
    });
    const head = element("thead", "", element("tr", "", ...headings.map((text) => element("th", "", text))));
    const rest = `The table has the first ${rows.length} expansions. Share has them all.`;
    this.scroller = withAttributes(
      element(
        "div",
        "tp-scroller",
        element("table", "", head, element("tbody", "", ...this.rows)),
        ...(isWhole ? [] : [element("small", "", rest)]),
      ),
      { tabindex: 0 },
    );
    const form = element("select", "tp-button", ...files.map(([name], at) => new Option(name, at)));
    const copy = button("tp-button", () => this.copy(files[form.value][2], copy), "Copy");
    const save = button("tp-button", () => this.save(files[form.value]), "Save");
    const tools = element("div", "tp-tools", withAttributes(form, { "aria-label": "Form of the table" }), copy, save);
    this.element = withAttributes(
      element("section", "tp-panel tp-working", this.scroller, ...(player.exercise ? [] : [tools])),
      { "aria-label": "The working" },
    );
  }

  async copy(text, pressed) {
    const plain = text.replace(/^\ufeff/, "");
    try {
      await navigator.clipboard.writeText(plain);
    } catch {
      // A server that a class shares is often plain HTTP, where there is no clipboard API.
      const field = element("textarea", "", plain);
      this.element.append(field);
      field.select();
      document.execCommand("copy");
      field.remove();
    }
    pressed.textContent = "Copied";
    setTimeout(() => (pressed.textContent = "Copy"), 1200);
  }

  save([, ending, text]) {
    const address = URL.createObjectURL(new Blob([text], { type: "text/plain" }));
    saveAs(`working${ending}`, address);
    setTimeout(() => URL.revokeObjectURL(address), 10_000);
  }

  /** A row's lists appear once its successors are done. In predict mode, OPEN would give answers away. */
  draw(predict) {
    const { step, script } = this.timeline;
    const { spans } = script.working;
    const current = spans.findLastIndex(([first]) => first <= step);
    this.rows.forEach((row, at) => {
      row.hidden = at > current;
      row.ariaCurrent = at === current ? "step" : null;
      row.classList.toggle("tp-unfinished", spans[at][1] > step);
    });
    const isOver = step === this.timeline.last;
    this.element.classList.toggle("tp-asked", Boolean(predict && script.cache.isAskedFor && !isOver));
    if (current !== this.current) this.scroller.scrollTop = this.scroller.scrollHeight;
    this.current = current;
  }
}
