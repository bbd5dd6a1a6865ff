// Arcs of a layered drawing. One runs only in the gaps between layers, and crosses a layer only at the
// place that the layout kept for it, so it cannot meet a node.
import { bezier, pathThrough } from "./paths.js";

const MOST_ARCS_TO_CURVE = 400;

/** For each arc, where it leaves its tail and meets its head, from -0.5 to 0.5 along their sides. */
export function portsOf({ arcs, layers, places, bends }) {
  const sides = new Map();
  arcs.forEach((ends, arc) =>
    ends.forEach((node, end) => {
      const other = ends[1 - end];
      const side = 2 * node + (layers[other] >= layers[node]);
      if (!sides.has(side)) sides.set(side, []);
      sides.get(side).push({ arc, end, towards: bends[arc]?.at(-end) ?? places[other] });
    }),
  );
  const ports = arcs.map(() => [0, 0]);
  for (const side of sides.values()) {
    side.sort((a, b) => a.towards - b.towards);
    side.forEach(({ arc, end }, at) => (ports[arc][end] = (at + 0.5) / side.length - 0.5));
  }
  return ports;
}

export function layeredPath({ script, axes, glyph, ports }, arc) {
  const sideways = axes.x.along === "layers";
  const [layers, places] = sideways ? [axes.x, axes.y] : [axes.y, axes.x];
  const [depth, breadth] = sideways ? [glyph.w, glyph.h] : [glyph.h, glyph.w];
  const point = (along, across) => (sideways ? [along, across] : [across, along]);
  const [tail, head] = script.arcs[arc];
  const [from, to] = [tail, head].map((node, end) => places.pixels[node] + ports[arc][end] * breadth * 0.7);
  const reach = Math.min(depth / 2 + 1, layers.pitch / 2);
  const gap = layers.pitch - 2 * reach;
  const way = Math.sign(script.layers[head] - script.layers[tail]);
  if (!way) {
    const [side, far] = [layers.pixels[tail] + reach, layers.pixels[tail] + reach + Math.min(gap, 40)];
    return pathThrough(bezier([point(side, from), point(far, from), point(far, to), point(side, to)], 10));
  }
  const stops = [from, ...(script.bends[arc] ?? []).map((place) => places.origin + place * places.pitch), to];
  // A short turn at each end lifts a shallow arc off the nodes that it runs along.
  const turn = way * Math.min(gap * 0.45, sideways ? 4 : 12);
  return pathThrough(
    stops.slice(1).flatMap((next, at) => {
      const leaves = layers.pixels[tail] + way * (at * layers.pitch + reach);
      const arrives = at === stops.length - 2 ? layers.pixels[head] - way * reach : leaves + way * gap;
      const ends = [point(leaves, stops[at]), point(arrives, next)];
      if (script.arcs.length > MOST_ARCS_TO_CURVE) return ends;
      return bezier([ends[0], point(leaves + turn, stops[at]), point(arrives - turn, next), ends[1]], 10);
    }),
  );
}
