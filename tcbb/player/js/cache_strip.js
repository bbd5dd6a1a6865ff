// The cache's entries as a row of slots, with the next to go on the left.
import { NONE, element, grouped, setText } from "./dom.js";

const SLOT_WIDTH = 104;

function byKey(first, second) {
  const at = first.findIndex((value, index) => value !== second[index]);
  return at === NONE ? 0 : first[at] - second[at];
}

export class CacheStrip {
  constructor(timeline) {
    this.timeline = timeline;
    const { title, order } = timeline.script.cache;
    this.count = element("span");
    this.order = element("small", "", order);
    this.slots = element("ol", "tp-slots");
    const heading = element(
      "div",
      "tp-heading",
      element("div", "", element("b", "", title), " ", this.count),
      this.order,
    );
    this.element = element("section", "tp-panel tp-strip tp-cache", heading, this.slots);
  }

  resize() {
    const { labels } = this.timeline.script;
    const letters = labels.reduce((most, label) => Math.max(most, label.length), 0);
    this.room = Math.max(
      3,
      Math.floor(this.slots.clientWidth / Math.max(SLOT_WIDTH, Math.min(letters, 18) * 8)),
    );
  }

  /** In predict mode the order would give the answer away, so entries go by node. */
  draw({ predict }) {
    const { timeline, room } = this;
    const { limit, listsAll, firstGoesNext, order } = timeline.script.cache;
    const entries = timeline.cells.entry;
    const held = [];
    for (let node = 0; node < entries.length; node++) if (entries[node]) held.push(node);
    if (!predict) held.sort((a, b) => byKey(entries[a][0], entries[b][0]));
    const focus = timeline.now("node");
    const slot = (node) => this.slot(node, entries[node], `tp-${timeline.cells.look[node]}`, node === focus);

    const left = focus !== NONE && !entries[focus] && timeline.replaced("entry", focus);
    const slots = left ? [this.slot(focus, left, listsAll ? "tp-gone" : "tp-taken", true)] : [];
    const free = room - slots.length;
    if (held.length <= free) slots.push(...held.map(slot));
    else {
      const first = held.slice(0, Math.max(free - 2, 0));
      const last = entries[focus] && !first.includes(focus) ? focus : held.at(-1);
      const rest = element("li", "tp-more", `${grouped(held.length - first.length - 1)} more`);
      slots.push(...first.map(slot), rest, slot(last));
    }
    const isFull = !listsAll || held.length === limit;
    if (firstGoesNext && isFull && !predict && !left && slots.length)
      slots[0].dataset.next = listsAll ? "next out" : "next";
    while (listsAll && slots.length < Math.min(limit, room)) slots.push(element("li", "tp-empty"));
    if (!limit && listsAll) slots.push(element("li", "tp-more tp-nothing", "This search remembers nothing but its stack."));
    this.slots.replaceChildren(...slots);
    setText(this.count, listsAll ? (limit ? `${grouped(held.length)} of ${grouped(limit)}` : "") : grouped(held.length));
    setText(this.order, predict && firstGoesNext ? "order hidden" : order);
  }

  slot(node, [, text, note], className, isFocus) {
    const label = this.timeline.script.labels[node];
    if (this.timeline.masked && this.timeline.script.cache.isAskedFor) [text, note] = [this.timeline.value(node), ""];
    const slot = element("li", className, element("b", "", label), element("span", "", text));
    slot.classList.toggle("tp-focus", isFocus);
    slot.title = [label, text, note].filter(Boolean).join(", ");
    return slot;
  }
}
