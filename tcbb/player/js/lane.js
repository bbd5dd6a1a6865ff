// Everything on screen that belongs to one trace: its sentence, graph, cache and schedule.
import { CacheStrip } from "./cache_strip.js";
import { commandButton } from "./commands.js";
import { button, element, grouped, setText } from "./dom.js";
import { Gantt, PathStrip } from "./gantt.js";
import { GraphView } from "./graph_view.js";
import { Timeline } from "./timeline.js";

const FIGURES = { upper: "Best", lower: "Lower bound", generated: "Generated", bound: "Bound here" };

export class Lane {
  constructor(player, script) {
    this.player = player;
    this.timeline = new Timeline(script);
    this.graph = new GraphView(this.timeline, {
      onSelect: (node) => player.select(this, node),
      onMove: ({ panned }) => {
        if (panned) player.settings.follow = false;
        player.drawSoon();
      },
    });
    this.cache = new CacheStrip(this.timeline);
    this.schedule = script.gantt ? new Gantt(this.timeline) : new PathStrip(this.timeline);
    this.sentence = element("div", "tp-sentence");
    this.figures = Object.fromEntries(Object.keys(FIGURES).map((column) => [column, element("b")]));
    const figures = Object.entries(FIGURES).map(([column, name]) =>
      element("span", "", `${name} `, this.figures[column]),
    );
    const folds = script.steps.changes.some((changes) => changes.some(([field]) => field === "done"));
    const tools = ["zoomOut", "zoomIn", "fit", "follow", ...(folds ? ["fold"] : []), "picture"].map((id) =>
      commandButton(player, id),
    );
    const bar = element(
      "div",
      "tp-bar",
      element("span", "tp-figures", ...figures),
      element("span", "tp-tools", ...tools),
    );
    this.element = element(
      "div",
      "tp-lane",
      element("div", "tp-title", script.title),
      this.sentence,
      element("section", "tp-panel tp-graph", bar, this.graph.element),
      this.cache.element,
      this.schedule.element,
    );
    this.element.addEventListener("pointerdown", () => player.attend(this));
    this.element.addEventListener("focusin", () => player.attend(this));
  }

  resize() {
    for (const part of [this.graph, this.cache, this.schedule]) part.resize();
  }

  draw() {
    const { palette, settings } = this.player;
    this.graph.draw(palette, settings);
    this.schedule.draw(palette);
    this.cache.draw(settings);
    this.drawSentence();
    for (const [column, figure] of Object.entries(this.figures)) {
      const value = this.timeline.now(column);
      figure.parentNode.hidden = value === null;
      setText(figure, typeof value === "number" ? grouped(value) : (value ?? ""));
    }
  }

  drawSentence() {
    const { player, timeline, sentence } = this;
    const question = player.quiz.open();
    const verdict = player.settings.predict ? player.quiz.verdict(timeline.step) : null;
    const signature = JSON.stringify([timeline.step, question, verdict]);
    sentence.ariaLive = player.playing ? "off" : "polite";
    if (signature === this.signature) return;
    this.signature = signature;
    if (sentence.contains(document.activeElement)) this.graph.canvas.focus({ preventScroll: true });
    const kind = question ? "question" : timeline.now("type");
    const unbroken = (question?.prompt ?? timeline.now("text")).replace(/ ([=+]) /g, "\u00a0$1\u00a0");
    const words = element("div", "tp-words", unbroken);
    if (verdict) words.prepend(element("b", verdict.right ? "tp-right" : "tp-wrong", verdict.text), " ");
    if (question) {
      const choice = (text, at) =>
        button("tp-button", () => player.answer(at), element("kbd", "", String(at + 1)), text);
      words.append(element("div", "tp-choices", ...question.choices.map(choice)));
    }
    sentence.dataset.kind = kind;
    sentence.classList.toggle("tp-long", words.textContent.length > 150);
    sentence.replaceChildren(element("span", "tp-kind", player.script.eventNames[kind] ?? "Predict"), words);
  }
}
