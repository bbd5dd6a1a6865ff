// What is being watched: a few lines for a newcomer, and a panel with the terms and the data.
import { element } from "./dom.js";

const bold = (text) => element("b", "", text);
const named = ({ name, inFull }) => [bold(name), inFull ? ` (${inFull})` : ""];
const defined = ([term, meaning]) => [bold(term), ` ${meaning}`];

export function introduction({ about }, menu) {
  const what = element("div", "", "A real search, step by step: ", ...named(about), ` ${about.task}. `);
  const how = element("div", "", `${about.nodes} `, ...defined(about.onNodes), " Press ", bold("Play"), ", or → for one step. ", menu);
  return element("div", "tp-intro", what, how);
}

export function aboutPanel(lanes) {
  const abouts = lanes.map((lane) => lane.about);
  const distinct = (items) => [...new Map(items.map((item) => [JSON.stringify(item), item])).values()];
  const line = (...parts) => element("div", "", ...parts);
  const searches = distinct(abouts.map(({ name, inFull, task, idea }) => ({ name, inFull, task, idea })));
  const hasShortNames = lanes.some((lane) => Object.keys(lane.fullLabels).length);
  const shortNames = ["{9 jobs #2}", "is short for the second set of 9 jobs that was met. Point at its node for the jobs."];
  return [
    element("section", "", ...searches.map((about) => line(...named(about), ` ${about.task}. ${about.idea}`)), ...distinct(abouts.map((about) => about.nodes)).map((text) => line(text))),
    element("section", "", ...distinct([...abouts.flatMap((about) => about.terms), ...(hasShortNames ? [shortNames] : [])]).map((term) => line(...defined(term)))),
    element("section", "", ...abouts[0].data.map(([name, values]) => line(bold(`${name}: `), values))),
  ];
}
