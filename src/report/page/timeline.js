// One run's variables and inputs over time, in strips that share the time axis.
const mostStrips = 30;
const columnNames = axisNames.concat(data.inputs.map((name) => `input ${name}`));
/** The places in a point of the variables and inputs that are shown. */
const shown = [d3.range(timeAxis), d3.range(timeAxis + 1, columnNames.length)].flatMap((some) => some.slice(0, mostStrips));

/** The point of the run that is nearest in time, with its flow. */
function nearestPoint(run, time) {
  let best = { gap: Infinity };
  for (const flow of run.flows) {
    for (const point of flow.points) {
      const gap = Math.abs(point[timeAxis] - time);
      if (gap <= best.gap) best = { gap, point, flow };
    }
  }
  return best;
}

/** Draws one variable or input. Returns the function that redraws it after a zoom. */
function addStrip(svg, run, variable, x, box) {
  const values = run.flows.flatMap((flow) => flow.points.map((point) => point[variable]));
  const y = d3.scale.linear().domain(padded(values, 0.08)).range([box.bottom, box.top]);
  addAxis(svg, y, "left", box, 4)();
  addSideName(svg, box, columnNames[variable]);
  placeRect(svg.append("rect").attr("class", "border"), box);
  const strip = svg.append("g").attr("clip-path", "url(#strips)");
  const flows = strip.selectAll("g").data(run.flows).enter().append("g");
  const bands = flows.append("rect").attr({ y: box.top, height: box.bottom - box.top, opacity: 0.13 });
  bands.attr("fill", (flow) => modeColour(flow.mode));
  const curves = flows.append("path").attr({ class: "curve", stroke: runColour(run) });
  const line = d3.svg.line().x((point) => x(point[timeAxis])).y((point) => y(point[variable]));
  if (variable > timeAxis) line.interpolate("step-after");
  return () => {
    const start = (flow) => x(flow.points[0][timeAxis]);
    bands.attr({ x: start, width: (flow) => x(flow.points.at(-1)[timeAxis]) - start(flow) });
    curves.attr("d", (flow) => line([flow.points[0], ...flow.points]));
  };
}

function showModeKeys(legend, run) {
  legend.selectAll("*").remove();
  for (const mode of [...new Set(run.flows.map((flow) => flow.mode))].slice(0, 24)) {
    addKey(legend.append("span"), modeColour(mode) + "55", data.modes[mode]);
  }
  const missing = run.flows.at(-1).index + 1 - run.flows.length;
  if (missing > 0) legend.append("span").text(`(${missing} flows in the middle are left out)`);
  if (timeAxis > mostStrips) legend.append("span").text(`(the first ${mostStrips} variables)`);
}

function showTimeline() {
  const section = d3.select("#timeline");
  if (!data.runs.length) return section.remove();
  const first = data.runs[0].witness ? 0 : 1;
  const names = data.runs.map((run, k) => (run.witness ? `the ${witnessName.toLowerCase()}` : `simulation ${k + first}`));
  const chosen = fillSelect("#run", names, 0, draw);
  section.select("button").on("click", draw);
  draw();

  function draw() {
    const run = data.runs[chosen()];
    const pitch = Math.max(96, 280 / shown.length);
    const box = { left: 76, right: plotWidth - 8, top: 10, bottom: shown.length * pitch };
    const svg = addCanvas(section, box.bottom + 46);
    const x = d3.scale.linear().domain([0, run.flows.at(-1).points.at(-1)[timeAxis] || 1]).range([box.left, box.right]);
    placeRect(svg.append("clipPath").attr("id", "strips").append("rect"), box);
    const parts = shown.map((column, k) => addStrip(svg, run, column, x, { ...box, top: box.top + k * pitch, bottom: (k + 1) * pitch }));
    parts.push(addAxis(svg, x, "bottom", box, 9));
    const redraw = () => parts.forEach((part) => part());
    svg.append("text").attr({ class: "name", x: (box.left + box.right) / 2, y: box.bottom + 40, "text-anchor": "middle" }).text("time");
    const cursor = svg.append("line").attr({ class: "cursor", y1: box.top, y2: box.bottom, visibility: "hidden" });
    placeRect(svg.append("rect").attr("class", "border").style("stroke", "none"), box)
      .call(d3.behavior.zoom().x(x).scaleExtent([1, 1e6]).on("zoom", redraw))
      .on("mouseleave", () => {
        hideTip();
        cursor.attr("visibility", "hidden");
      })
      .on("mousemove", function () {
        const { point, flow } = nearestPoint(run, x.invert(d3.mouse(this)[0]));
        cursor.attr({ x1: x(point[timeAxis]), x2: x(point[timeAxis]), visibility: null });
        const values = shown.map((column) => `${columnNames[column]} = ${shortNumber(point[column])}`);
        showTip([`${data.modes[flow.mode]}, at ${shortNumber(point[timeAxis])}`, ...values]);
      });
    showModeKeys(section.select(".legend"), run);
    redraw();
  }
}
