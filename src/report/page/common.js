// What the parts of the page share. Text from the model is only ever set with `text`, never as markup.
const data = JSON.parse(document.getElementById("data").textContent);
/** A point holds the variables, the time and then the inputs, so time is an axis like the others. */
const timeAxis = data.variables.length;
const axisNames = data.variables.concat("time");
const plotWidth = 930;
const witnessName = data.band ? "Worst run" : "Unsafe run";
const runColour = (run) => (run.witness ? "#8f1608" : "#1c2733");
const palette = ["#2b74b3", "#e08a1e", "#169c6b", "#9467bd", "#17a2b8", "#b5651d", "#d1609f", "#7f8c1f"];
const modeColour = (mode) => palette[mode % palette.length];
const shortNumber = (value) => String(Number(value.toPrecision(6)));

/** The least and greatest of some values, with room on both sides. */
function padded(values, share) {
  const [low, high] = values.length ? d3.extent(values) : [0, 1];
  const room = (high - low || 10 * Math.abs(high) || 10) * share;
  return [low - room, high + room];
}

function fillSelect(id, names, chosen, onChange) {
  const select = d3.select(id).on("change", onChange);
  select.selectAll("option").data(names).enter().append("option").text((name) => name);
  select.property("selectedIndex", chosen);
  return () => select.property("selectedIndex");
}

/** Each cell is a text, or a function that fills it. */
function fillTable(id, headings, rows) {
  const table = d3.select(id);
  table.append("tr").selectAll("th").data(headings).enter().append("th").text((heading) => heading);
  for (const row of rows) {
    const line = table.append("tr");
    for (const cell of row) {
      if (typeof cell === "function") cell(line.append("td"));
      else line.append("td").text(cell);
    }
  }
}

function addKey(key, colour, name) {
  key.append("i").style("background", colour);
  key.append("span").text(name);
}

function addCanvas(section, height) {
  section.select(".plot").selectAll("svg").remove();
  return section.select(".plot").append("svg").attr("viewBox", `0 0 ${plotWidth} ${height}`);
}

/** Adds tick labels and grid lines across a box. Returns the function that redraws them. */
function addAxis(svg, scale, side, box, ticks) {
  const across = side === "bottom";
  const group = svg.append("g").attr("class", "axis");
  group.attr("transform", across ? `translate(0,${box.bottom})` : `translate(${box.left},0)`);
  const axis = d3.svg.axis().scale(scale).orient(side).ticks(ticks).tickPadding(7);
  axis.tickFormat((value) => String(Number(value.toPrecision(10))));
  axis.tickSize(across ? box.top - box.bottom : box.left - box.right, 0);
  return () => group.call(axis);
}

function placeRect(rect, box) {
  return rect.attr({ x: box.left, y: box.top, width: box.right - box.left, height: box.bottom - box.top });
}

function addSideName(svg, box, name) {
  const attributes = { class: "name", transform: "rotate(-90)", "text-anchor": "middle" };
  svg.append("text").attr(attributes).attr({ x: -(box.top + box.bottom) / 2, y: 16 }).text(name);
}

function showTip(lines) {
  const tip = d3.select("#tip").property("hidden", false).text(lines.join("\n"));
  const { clientX, clientY } = d3.event;
  const { offsetWidth, offsetHeight } = tip.node();
  tip.style("left", `${clientX + offsetWidth + 30 < innerWidth ? clientX + 14 : clientX - offsetWidth - 14}px`);
  tip.style("top", `${Math.max(0, Math.min(clientY + 14, innerHeight - offsetHeight))}px`);
}

function hideTip() {
  d3.select("#tip").property("hidden", true);
}
