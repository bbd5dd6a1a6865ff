// The geometry and strokes of arcs.
import { around } from "./labels.js";
import { curveBetween, pointOn } from "./map_arcs.js";

const ENOUGH_CLEARANCE = 16;
const ALONG = Array.from({ length: 21 }, (_, at) => at / 20);

/** An arc's two ends, on the sides of its nodes that face each other, and the point that it bends towards. */
export function arcCurve(viewport, arc) {
  const [tail, head] = viewport.script.arcs[arc];
  const { x, y, glyph, axes } = viewport;
  const { layers } = viewport.script;
  if (viewport.bows || layers[head] <= layers[tail]) {
    const bow = viewport.bows?.[arc].bow ?? 26;
    return { arc, layer: null, ...curveBetween([x[tail], y[tail]], [x[head], y[head]], bow, glyph) };
  }
  const sideways = axes.x.along === "layers";
  const [dx, dy] = glyph.kind === "marker" ? [0, 0] : sideways ? [glyph.w / 2 + 1, 0] : [0, glyph.h / 2 + 1];
  const [x0, y0, x1, y1] = [x[tail] + dx, y[tail] + dy, x[head] - dx, y[head] - dy];
  // An arc that skips layers bows out, to miss the nodes in between.
  const skips = viewport.script.layers[head] - viewport.script.layers[tail] !== 1;
  const outwards =
    viewport.script.places[tail] + viewport.script.places[head] < viewport.extent.places ? -1 : 1;
  const bow = skips ? outwards * (sideways ? glyph.h * 2.4 : glyph.w * 1.7) : 0;
  const [cx, cy] = [(x0 + x1) / 2 + (sideways ? 0 : bow), (y0 + y1) / 2 + (sideways ? bow : 0)];
  return { arc, layer: viewport.script.layers[tail], x0, y0, cx, cy, x1, y1, bow };
}

/** Points on an arc for its label. Those clear of other arcs come first, so that it is plain whose label it is. */
export function clearSpots(curve, others) {
  const spots = [0.5, 0.66, 0.34, 0.78, 0.22].map((t) => {
    const [x, y] = pointOn(curve, t);
    let clearance = ENOUGH_CLEARANCE;
    for (const other of others) {
      if (other.arc === curve.arc || other.layer !== curve.layer) continue;
      // Arcs between two layers run abreast. On a map, another may pass at any point of its length.
      for (const along of curve.layer === null ? ALONG : [t]) {
        const [otherX, otherY] = pointOn(other, along);
        clearance = Math.min(clearance, Math.hypot(x - otherX, y - otherY));
      }
    }
    return [x, y, clearance];
  });
  // A short arc on a map has no room for its cost, which then goes beside it.
  const beside = curve.layer === null ? around(...pointOn(curve, 0.5), 0, 0, 2)(18, 10) : [];
  return [...spots.sort((a, b) => b[2] - a[2]), ...beside];
}

/** The spots, with those that no arc comes near first. */
export function awayFrom(curves, spots) {
  const points = curves.flatMap((curve) => ALONG.map((along) => pointOn(curve, along)));
  const isClear = ([x, y]) => points.every(([atX, atY]) => Math.abs(x - atX) > 18 || Math.abs(y - atY) > 9);
  return [...spots.filter(isClear), ...spots];
}

export function crossesView({ x0, y0, x1, y1 }, { width, height }) {
  return (
    Math.max(x0, x1) > 0 && Math.min(x0, x1) < width && Math.max(y0, y1) > 0 && Math.min(y0, y1) < height
  );
}

export function strokeArcs(context, curves, { colour, width, dash = [], head = 0 }) {
  context.strokeStyle = context.fillStyle = colour;
  context.lineWidth = width;
  context.setLineDash(dash);
  // One stroke each: a single path that crosses itself many times is far slower to fill.
  for (const { x0, y0, cx, cy, x1, y1, bow } of curves) {
    context.beginPath();
    context.moveTo(x0, y0);
    if (bow) context.quadraticCurveTo(cx, cy, x1, y1);
    else context.lineTo(x1, y1);
    context.stroke();
  }
  context.setLineDash([]);
  for (const { cx, cy, x1, y1 } of head ? curves : []) {
    const angle = Math.atan2(y1 - cy, x1 - cx);
    context.beginPath();
    context.moveTo(x1 + Math.cos(angle), y1 + Math.sin(angle));
    for (const turn of [0.42, -0.42]) {
      context.lineTo(x1 - head * Math.cos(angle + turn), y1 - head * Math.sin(angle + turn));
    }
    context.fill();
  }
}
