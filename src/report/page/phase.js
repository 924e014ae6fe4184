// The sets and the runs over any two variables. Boxes go on a canvas, since there are tens of thousands.
const layerStyles = {
  invariant: { name: "Proved invariant", colour: "#9ecae9", opacity: 0.8, thinnest: 1.5 },
  tubes: { name: "Tubes", colour: "#9ecae9", opacity: 0.8, thinnest: 1.5 },
  cells: { name: "Proved cells", colour: "#1f62a0", opacity: 0.55, thinnest: 2 },
  unsafe: { name: data.band ? "Past the bound" : "Unsafe", colour: "#d6402f", opacity: 0.4, thinnest: 3 },
  initial: { name: "Init", colour: "#169c6b", opacity: 0.9, thinnest: 7 },
};
const phaseHeight = 560;
const phaseBox = { left: 76, right: plotWidth - 8, top: 10, bottom: phaseHeight - 48 };
const isProof = (layer) => layer.kind !== "unsafe" && layer.kind !== "initial";

/** Each part of a proof holds on its own, so the one that says most of these axes is drawn. */
function bestPart(axes) {
  const score = (layer) => axes.filter((axis) => layer.variables.includes(axis)).length;
  const layers = data.layers.filter(isProof).sort((a, b) => score(b) - score(a));
  return layers.length ? layers[0].part : 0;
}

/** A function from a box's number to the pixels of its two ends along one axis. */
function extents(layer, axis, scale) {
  const side = layer.variables.indexOf(axis);
  if (side < 0) {
    const all = axis === timeAxis && layer.kind === "initial" ? [scale(0), scale(0)] : scale.range();
    return () => all;
  }
  const [low, high] = layer.around[side];
  const pixel = (at) => Math.max(-99, Math.min(2e3, scale(low + (layer.bounds[at] / data.grid) * (high - low))));
  return (box) => {
    const at = 2 * (box * layer.variables.length + side);
    return [pixel(at), pixel(at + 1)];
  };
}

function paintLayer(context, layer, view) {
  const { thinnest } = layerStyles[layer.kind];
  const across = extents(layer, view.axes[0], view.x);
  const up = extents(layer, view.axes[1], view.y);
  // Whole pixels of the canvas, so that neighbours leave no seam.
  const span = ([from, to]) => {
    const half = Math.max(Math.abs(to - from), thinnest) / 2;
    const start = Math.floor(from + to - 2 * half) / 2;
    return [start, Math.ceil(from + to + 2 * half) / 2 - start];
  };
  for (let box = 0; box < layer.count; box++) {
    const [left, width] = span(across(box));
    const [top, height] = span(up(box));
    context.fillRect(left, top, width, height);
  }
}

function paintRun(context, run, view) {
  const stroke = (points, width, dashes) => {
    context.lineWidth = width;
    context.setLineDash(dashes);
    context.beginPath();
    for (const point of [points[0], ...points]) context.lineTo(view.x(point[view.axes[0]]), view.y(point[view.axes[1]]));
    context.stroke();
  };
  Object.assign(context, { strokeStyle: runColour(run), lineJoin: "round", lineCap: "round" });
  run.flows.forEach((flow, k) => {
    if (!view.shows(flow.mode)) return;
    stroke(flow.points, run.witness ? 2.4 : 1, []);
    const next = run.flows[k + 1];
    if (next && next.index === flow.index + 1) stroke([flow.points.at(-1), next.points[0]], 0.8, [2, 4]);
  });
}

/** One canvas for each thing in the legend, so that it has one opacity however its boxes overlap. */
function addSheets(section) {
  const sheets = [];
  const add = (style, paint) => {
    const canvas = section.select(".plot").append("canvas").attr({ width: 2 * plotWidth, height: 2 * phaseHeight });
    const context = canvas.style("opacity", style.opacity).node().getContext("2d");
    context.scale(2, 2);
    context.rect(phaseBox.left, phaseBox.top, phaseBox.right - phaseBox.left, phaseBox.bottom - phaseBox.top);
    context.clip();
    context.fillStyle = style.colour;
    const key = section.select(".legend").append("label");
    key.append("input").attr({ type: "checkbox", checked: "" }).on("change", function () {
      canvas.style("visibility", this.checked ? null : "hidden");
    });
    addKey(key, style.colour, style.name);
    key.select("i").style("opacity", style.opacity);
    sheets.push((view) => {
      context.clearRect(0, 0, plotWidth, phaseHeight);
      paint(context, view);
    });
  };
  for (const [kind, style] of Object.entries(layerStyles)) {
    const layers = data.layers.filter((layer) => layer.kind === kind);
    if (!layers.length) continue;
    const modes = new Set(layers.flatMap((layer) => layer.modes));
    const where = kind === "unsafe" && modes.size < Math.min(4, data.modes.length);
    const name = style.name + (where ? ` (in ${[...modes].map((mode) => data.modes[mode]).join(", ")})` : "");
    add({ ...style, name }, (context, view) => {
      for (const layer of layers) {
        // A set that says nothing of these axes would only hide the rest.
        if (!view.axes.some((axis) => layer.variables.includes(axis)) || !layer.modes.some(view.shows)) continue;
        if (!isProof(layer) || layer.part === view.part) paintLayer(context, layer, view);
      }
    });
  }
  for (const witness of [false, true]) {
    const runs = data.runs.filter((run) => run.witness === witness);
    if (!runs.length) continue;
    const style = { name: witness ? witnessName : "Simulations", colour: runColour(runs[0]), opacity: witness ? 1 : 0.7 };
    add(style, (context, view) => runs.forEach((run) => paintRun(context, run, view)));
  }
  return sheets;
}

function showPhase() {
  const section = d3.select("#phase");
  const sheets = addSheets(section);
  const times = data.runs.flatMap((run) => [0, run.flows.at(-1).points.at(-1)[timeAxis]]);
  const frame = data.frame.concat([padded(times, 0.02)]);
  const across = fillSelect("#across", axisNames, data.axes[0], draw);
  const up = fillSelect("#up", axisNames, data.axes[1], draw);
  const mode = fillSelect("#mode", ["all"].concat(data.modes), 0, draw);
  section.select("button").on("click", draw);
  draw();

  function draw() {
    const axes = [across(), up()];
    const x = d3.scale.linear().domain(frame[axes[0]]).range([phaseBox.left, phaseBox.right]);
    const y = d3.scale.linear().domain(frame[axes[1]]).range([phaseBox.bottom, phaseBox.top]);
    const chosen = mode() - 1;
    const view = { axes, x, y, part: bestPart(axes), shows: (each) => chosen < 0 || each === chosen };
    const svg = addCanvas(section, phaseHeight);
    const parts = [addAxis(svg, x, "bottom", phaseBox, 9), addAxis(svg, y, "left", phaseBox, 7), ...sheets];
    const redraw = () => parts.forEach((part) => part(view));
    addSideName(svg, phaseBox, axisNames[axes[1]]);
    const middle = (phaseBox.left + phaseBox.right) / 2;
    svg.append("text").attr({ class: "name", x: middle, y: phaseHeight - 6, "text-anchor": "middle" }).text(axisNames[axes[0]]);
    placeRect(svg.append("rect").attr("class", "border"), phaseBox)
      .call(d3.behavior.zoom().x(x).y(y).scaleExtent([0.05, 1e4]).on("zoom", redraw))
      .on("mouseleave", hideTip)
      .on("mousemove", function () {
        const at = d3.mouse(this);
        showTip([x, y].map((scale, k) => `${axisNames[axes[k]]} = ${shortNumber(scale.invert(at[k]))}`));
      });
    redraw();
  }
}
