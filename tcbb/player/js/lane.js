// Everything on screen that belongs to one trace: its sentence, graph, cache and schedule.
import { CacheStrip } from "./cache_strip.js";
import { commandButton } from "./commands.js";
import { button, element, grouped, setText, withAttributes } from "./dom.js";
import { Gantt, PathStrip } from "./gantt.js";
import { GraphView } from "./graph_view.js";
import { HeadStart } from "./head_start.js";
import { Timeline, viewScript } from "./timeline.js";
import { WorkingTable } from "./working.js";

const FIGURES = { upper: "Best", lower: "Lower bound", generated: "Generated" };
const LONG_SENTENCE = 150;
const withWholeSums = (text) => text.replace(/ ([=+≥]) /g, "\u00a0$1\u00a0");

export class Lane {
  constructor(player, script) {
    this.player = player;
    this.base = new Timeline(script);
    const timelines = script.views.map((view) => new Timeline(viewScript(script, view)));
    // A map already shows each state once, as the lane's own graph would.
    if (!script.views.some((view) => view.map)) timelines.push(this.base);
    const handlers = {
      onSelect: (node) => player.select(this, node),
      onMove: ({ panned }) => {
        if (panned) player.settings.follow = false;
        player.drawSoon();
      },
    };
    this.views = timelines.map((timeline) => new GraphView(timeline, handlers));
    this.graph = this.views[0];
    this.tabs = this.views.map((view, at) =>
      withAttributes(
        button("tp-button", () => this.show(at), view.timeline.script.name ?? "Graph"),
        { title: "Another view of the same search (V)" },
      ),
    );
    this.stage = element("div", "tp-stage", this.graph.element);
    this.headStart = script.headStart && new HeadStart(this.base);
    if (this.headStart) this.stage.append(this.headStart.element);
    this.working = null;
    this.cache = new CacheStrip(this.base);
    this.schedule = script.gantt ? new Gantt(this.base) : new PathStrip(this.base);
    this.sentence = element("div", "tp-sentence");
    const names = { ...FIGURES, bound: script.boundTitle };
    this.figures = Object.fromEntries(Object.keys(names).map((column) => [column, element("b")]));
    const figures = Object.entries(names).map(([column, name]) =>
      element("span", "", `${name} `, this.figures[column]),
    );
    const folds = script.steps.changes.some((changes) => changes.some(([field]) => field === "done"));
    const tools = ["zoomOut", "zoomIn", "fit", "follow", ...(folds ? ["fold"] : []), "picture"].map((id) =>
      commandButton(player, id),
    );
    this.foldButton = folds ? tools.at(-2) : null;
    const bar = element(
      "div",
      "tp-bar",
      element("span", "tp-figures", ...figures),
      element("span", "tp-tools", ...(this.tabs.length > 1 ? this.tabs : []), ...tools),
    );
    this.element = element(
      "div",
      "tp-lane",
      element("div", "tp-title", script.title),
      this.sentence,
      element("section", "tp-panel tp-graph", bar, this.stage),
      this.cache.element,
      this.schedule.element,
    );
    this.element.addEventListener("pointerdown", () => player.attend(this));
    this.element.addEventListener("focusin", () => player.attend(this));
  }

  get timeline() {
    return this.graph.timeline;
  }

  seek(step) {
    this.base.seek(step);
    this.timeline.seek(step);
  }

  show(at) {
    this.graph = this.views[at % this.views.length];
    this.timeline.seek(this.base.step);
    this.stage.firstChild.replaceWith(this.graph.element);
    this.player.arrange();
  }

  /** The table takes the place of the two strips. */
  drawWorking() {
    const { table, predict } = this.player.settings;
    if (table && !this.working) {
      this.working = new WorkingTable(this.base, this.player);
      this.element.append(this.working.element);
    }
    this.element.classList.toggle("tp-with-table", table);
    if (table) this.working.draw(predict);
  }

  /** The height of the tallest sentence but the result, so that the graph holds still from step to step. */
  roomForSentences() {
    const texts = this.base.steps.text.slice(0, -1);
    const longest = (some) => some.reduce((a, b) => (b.length > a.length ? b : a), "");
    this.tallest ??= [longest(texts), longest(texts.filter((text) => text.length <= LONG_SENTENCE))];
    const trials = this.tallest.map((text) => {
      const classes = `tp-sentence tp-trial${text.length > LONG_SENTENCE ? " tp-long" : ""}`;
      return element("div", classes, element("span", "tp-kind", "Generate"), element("div", "tp-words", withWholeSums(text)));
    });
    this.element.append(...trials);
    const height = Math.max(...trials.map((trial) => trial.offsetHeight));
    for (const trial of trials) trial.remove();
    return height;
  }

  resize() {
    this.drawWorking();
    for (const part of [this.graph, this.cache, this.schedule]) part.resize();
  }

  draw() {
    const { palette, settings } = this.player;
    this.base.masked = this.timeline.masked = settings.predict;
    this.tabs.forEach((tab, at) => (tab.ariaPressed = this.views[at] === this.graph));
    if (this.foldButton) this.foldButton.hidden = Boolean(this.timeline.script.map);
    this.drawWorking();
    this.graph.draw(palette, settings);
    this.headStart?.draw();
    if (!settings.table) {
      this.schedule.draw(palette);
      this.cache.draw(settings);
    }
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
    const signature = JSON.stringify([timeline.step, question, verdict, timeline.masked]);
    sentence.ariaLive = player.playing ? "off" : "polite";
    if (signature === this.signature) return;
    this.signature = signature;
    if (sentence.contains(document.activeElement)) this.graph.canvas.focus({ preventScroll: true });
    const kind = question ? "question" : timeline.now("type");
    const words = element("div", "tp-words", withWholeSums(question?.prompt ?? timeline.sentence()));
    if (verdict) words.prepend(element("b", verdict.right ? "tp-right" : "tp-wrong", verdict.text), " ");
    if (question) {
      const choice = (text, at) =>
        button("tp-button", () => player.answer(at), element("kbd", "", String(at + 1)), text);
      words.append(element("div", "tp-choices", ...question.choices.map(choice)));
    }
    sentence.dataset.kind = kind;
    sentence.classList.toggle("tp-long", words.textContent.length > LONG_SENTENCE);
    sentence.replaceChildren(element("span", "tp-kind", player.script.eventNames[kind] ?? "Predict"), words);
  }
}
