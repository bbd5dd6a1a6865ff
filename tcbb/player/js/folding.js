// Which nodes are in sight when finished subtrees are folded.

export class Folding {
  constructor(script) {
    this.arcs = script.arcs;
    const layerOfTail = (arc) => script.layers[script.arcs[arc][0]];
    this.topDown = script.arcs.map((_, arc) => arc).sort((a, b) => layerOfTail(a) - layerOfTail(b));
  }

  /** Whether each node is `shown`, and how many nodes each shown node hides. `kept` nodes never fold away. */
  apply(cells, kept) {
    const shown = new Uint8Array(cells.look.length);
    for (const node of [0, ...kept]) shown[node] = 1;
    const seen = this.topDown.filter((arc) => cells.stroke[arc]).map((arc) => this.arcs[arc]);
    for (const [tail, head] of seen) if (shown[tail] && !cells.done[tail]) shown[head] = 1;
    const owners = new Map();
    const hidden = new Map();
    for (const [tail, head] of seen) {
      if (shown[head] || owners.has(head)) continue;
      const owner = owners.get(tail) ?? tail;
      owners.set(head, owner);
      hidden.set(owner, (hidden.get(owner) ?? 0) + 1);
    }
    return { shown, hidden };
  }
}
