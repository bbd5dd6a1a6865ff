// The strokes of arcs.
import { arrivalAngle } from "./paths.js";

export function strokeArcs(context, paths, { colour, width, dash = [], head = 0 }) {
  context.strokeStyle = context.fillStyle = colour;
  context.lineWidth = width;
  context.setLineDash(dash);
  // One stroke each: a single path that crosses itself many times is far slower to fill.
  for (const { points } of paths) {
    context.beginPath();
    for (const [x, y] of points) context.lineTo(x, y);
    context.stroke();
  }
  context.setLineDash([]);
  for (const path of head ? paths : []) {
    const [[x, y], angle] = [path.points.at(-1), arrivalAngle(path)];
    context.beginPath();
    context.moveTo(x + Math.cos(angle), y + Math.sin(angle));
    for (const turn of [0.42, -0.42]) {
      context.lineTo(x - head * Math.cos(angle + turn), y - head * Math.sin(angle + turn));
    }
    context.fill();
  }
}
