// For `bound`: the values that the proof leaves the term, over time, with the worst run among them.
const bandHeight = 380;
const bandBox = { left: 76, right: plotWidth - 66, top: 10, bottom: bandHeight - 48 };
const laterBox = { ...bandBox, left: bandBox.right + 10, right: plotWidth - 8 };
const bandStyle = { colour: "#9ecae9", limit: "#1f62a0" };

/** A band that says nothing of one side would squeeze the run, so it may leave the plot. */
function bandScale({ columns, later, limit, run }) {
  const known = run.map((point) => point[1]).concat(limit ?? []);
  const [low, high] = known.length ? padded(known, 3) : [-1e300, 1e300];
  const ends = [...columns, later].flatMap((range) => range ?? []).filter((end) => low < end && end < high);
  return d3.scale.linear().domain(padded(known.concat(ends), 0.07)).range([bandBox.bottom, bandBox.top]).clamp(true);
}

function bandTip(band, time) {
  const range = time > band.horizon ? band.later : band.columns[Math.floor((time / band.horizon) * band.columns.length)];
  const end = (value) => (Math.abs(value) < 1e300 ? shortNumber(value) : value < 0 ? "-∞" : "∞");
  const when = time > band.horizon ? `after ${shortNumber(band.horizon)}` : `at ${shortNumber(time)}`;
  return [when, range ? `${band.term} in [${range.map(end).join(", ")}]` : "no run"];
}

function showBand() {
  const section = d3.select("#band");
  const band = data.band;
  if (!band) return section.remove();
  const legend = section.select(".legend");
  addKey(legend.append("span"), bandStyle.colour, "Proved band");
  if (band.limit !== null) addKey(legend.append("span"), bandStyle.limit, `Bound ${band.limit}`);
  if (band.run.length) addKey(legend.append("span"), runColour({ witness: true }), witnessName);
  section.select("button").on("click", draw);
  draw();

  function draw() {
    const svg = addCanvas(section, bandHeight);
    const x = d3.scale.linear().domain([0, band.horizon]).range([bandBox.left, bandBox.right]);
    const y = bandScale(band);
    placeRect(svg.append("clipPath").attr("id", "band-plot").append("rect"), bandBox);
    const plot = svg.append("g").attr("clip-path", "url(#band-plot)");
    const area = plot.append("path").attr({ class: "area", fill: bandStyle.colour });
    const curve = plot.append("path").attr({ class: "curve", stroke: runColour({ witness: true }) });
    const peak = plot.selectAll("circle").data(band.run.slice(-1)).enter().append("circle");
    peak.attr({ r: 4, fill: runColour({ witness: true }) });
    if (band.later) {
      const box = { ...laterBox, top: y(band.later[1]), bottom: y(band.later[0]) + 0.5 };
      placeRect(svg.append("rect").attr("fill", bandStyle.colour), box);
    }
    if (band.limit !== null) {
      const ends = { x1: bandBox.left, x2: laterBox.right, y1: y(band.limit), y2: y(band.limit) };
      svg.append("line").attr(ends).attr({ stroke: bandStyle.limit, "stroke-dasharray": "6 4" });
    }
    addAxis(svg, y, "left", bandBox, 7)();
    const timeTicks = addAxis(svg, x, "bottom", bandBox, 9);
    addSideName(svg, bandBox, band.term.length > 40 ? "the term" : band.term);
    const label = (box, place, attributes) =>
      svg.append("text").attr({ x: (box.left + box.right) / 2, y: place, "text-anchor": "middle", ...attributes });
    label(bandBox, bandHeight - 6, { class: "name" }).text("time");
    label(laterBox, bandBox.bottom + 16).text("later");

    const width = band.horizon / band.columns.length;
    const corners = band.columns.flatMap((range, k) => [k, k + 1].map((end) => ({ time: end * width, range })));
    const outline = d3.svg.area().defined(({ range }) => range).x(({ time }) => x(time));
    outline.y0(({ range }) => y(range[0]) + 0.5).y1(({ range }) => y(range[1]));
    const line = d3.svg.line().x((point) => x(point[0])).y((point) => y(point[1]));
    const redraw = () => {
      timeTicks();
      area.attr("d", outline(corners));
      curve.attr("d", line(band.run));
      peak.attr({ cx: (point) => x(point[0]), cy: (point) => y(point[1]) });
    };
    placeRect(svg.append("rect").attr("class", "border"), laterBox)
      .on("mouseleave", hideTip)
      .on("mousemove", () => showTip(bandTip(band, Infinity)));
    placeRect(svg.append("rect").attr("class", "border"), bandBox)
      .call(d3.behavior.zoom().x(x).scaleExtent([1, 100]).on("zoom", redraw))
      .on("mouseleave", hideTip)
      .on("mousemove", function () {
        showTip(bandTip(band, x.invert(d3.mouse(this)[0])));
      });
    redraw();
  }
}
