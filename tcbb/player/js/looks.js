// How each state of a node is drawn. No two differ by colour alone.

const COLOURS = [
  "paper",
  "panel",
  "ink",
  "soft",
  "line",
  "faint",
  "blue",
  "amber",
  "green",
  "red",
  "violet",
  "pink",
];

/** The style sheet's colours, for the canvases and Plotly. */
export function paletteOf(root) {
  const style = getComputedStyle(root);
  const read = (name) => style.getPropertyValue(`--tp-${name}`).trim();
  return Object.fromEntries(
    COLOURS.flatMap((name) => [name, `${name}-tint`]).map((name) => [name, read(name)]),
  );
}

const pill = (path, x, y, w, h) => path.roundRect(x - w / 2, y - h / 2, w, h, Math.min(w, h, h > w ? 16 : Infinity) / 2);
const box = (path, x, y, w, h) => path.rect(x - w / 2, y - h / 2, w, h);

function hexagon(path, x, y, w, h) {
  const tip = w === h ? w * 0.6 : w > h ? h * 0.28 : 5;
  const side = w / 2 + (w === h ? w * 0.1 : 2);
  path.moveTo(x - side, y);
  path.lineTo(x - side + tip, y - h / 2);
  path.lineTo(x + side - tip, y - h / 2);
  path.lineTo(x + side, y);
  path.lineTo(x + side - tip, y + h / 2);
  path.lineTo(x - side + tip, y + h / 2);
  path.closePath();
}

function ringed(path, x, y, w, h) {
  pill(path, x, y, w + 3, h + 3);
  if (h > 8) pill(path, x, y, w - 4, h - 4);
}

function cross(path, x, y, w, h = w) {
  for (const lean of [1, -1]) {
    path.moveTo(x - w * 0.4, y - h * 0.4 * lean);
    path.lineTo(x + w * 0.4, y + h * 0.4 * lean);
  }
}

// In drawing order. `marker` stands in for `shape` where there is no room for text.
export const LOOKS = {
  unseen: { shape: pill, stroke: "line", fill: "paper", text: "soft", width: 1.2 },
  pruned: {
    shape: pill,
    marker: cross,
    stroke: "red",
    fill: "paper",
    text: "soft",
    width: 1.2,
    crossed: true,
  },
  finished: { shape: pill, stroke: "soft", fill: "faint", text: "soft", width: 1.5, dash: [1.5, 2.5] },
  generated: { shape: pill, stroke: "soft", fill: "paper", text: "ink", width: 1.5 },
  evicted: { shape: box, stroke: "violet", fill: "paper", text: "violet", width: 2, dash: [4, 3] },
  closed: { shape: hexagon, stroke: "soft", fill: "faint", text: "ink", width: 1.5 },
  cached: { shape: box, stroke: "amber", fill: "amber-tint", text: "ink", width: 2 },
  solved: { shape: hexagon, stroke: "green", fill: "green-tint", text: "ink", width: 2 },
  goal: { shape: ringed, stroke: "green", fill: "paper", text: "ink", width: 1.5 },
  stack: { shape: pill, stroke: "blue", fill: "blue", text: "paper", width: 2 },
};

/** Draws one look at each of the points. */
export function drawShapes(context, palette, name, points, w, h) {
  const look = LOOKS[name];
  const isMarker = w === h;
  if (h < 5) {
    context.fillStyle = palette[look.stroke];
    for (const [x, y] of points) context.fillRect(x - w / 2, y - h / 2, w, h);
    return;
  }
  context.fillStyle = palette[look.fill];
  context.strokeStyle = palette[look.stroke];
  context.lineWidth = isMarker ? Math.min(1.8, h / 7) : look.width;
  context.setLineDash(look.dash?.map((length) => (isMarker ? length * 0.7 : length)) ?? []);
  for (const [x, y] of points) {
    context.beginPath();
    ((isMarker && look.marker) || look.shape)(context, x, y, w, h);
    context.fill();
    context.stroke();
  }
  context.setLineDash([]);
  if (look.crossed && !isMarker) {
    for (const [x, y] of points)
      drawBadge(context, palette, x + w / 2 - (h > w || h < 28 ? 0 : h * 0.12), y - h * (h < 28 ? 0.46 : 0.38), Math.min(3 + h * 0.11, 8));
  }
}

function drawBadge(context, palette, x, y, radius) {
  context.beginPath();
  context.arc(x, y, radius, 0, 2 * Math.PI);
  context.fillStyle = palette.red;
  context.fill();
  context.beginPath();
  cross(context, x, y, radius);
  context.strokeStyle = palette.paper;
  context.lineWidth = 1.6;
  context.stroke();
}
