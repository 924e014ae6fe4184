// The verdict and the course of the search. This file comes last and draws the page.
function showAnswer() {
  const { verdict, seconds, warnings = [], ...details } = JSON.parse(data.answer);
  document.title = `${data.model}: ${verdict}`;
  d3.select("#question").text(`quasar ${data.command} ${data.model}`);
  d3.select("#verdict").attr("class", verdict).text(verdict);
  d3.select("#meaning").text(data.meaning.replace("the run below", "the run shown"));
  d3.select("#warnings").selectAll("li").data(warnings).enter().append("li").text(({ text }) => `Warning: ${text}`);
  d3.select("#note").text(data.note);
  d3.select("#licence").text(d3.select("#d3-licence").text());
  for (const [name, value] of Object.entries(details)) {
    const numbers = Array.isArray(value) && value.some((each) => typeof each !== "string");
    const end = (each, k) => (each === null ? ["-∞", "∞"][k] : Number(each.toPrecision(15)));
    const text = numbers ? `[${value.map(end).join(", ")}]` : [value?.text ?? value].flat().join("\n");
    if (text === "" || text === data.meaning) continue;
    const entry = d3.select("#details").append("div");
    entry.append("dt").text(name);
    entry.append("dd").text(text);
  }
}

/** A table cell of bars, each given by its colour and its two ends from 0 to 1. */
const gauge = (bars) => (cell) => {
  const track = cell.attr("class", "gauge").append("div");
  for (const [background, from, to] of bars) {
    track.append("i").style({ background, left: `${100 * from}%`, width: `${100 * (to - from)}%` });
  }
};

function showRounds() {
  if (!data.rounds.length) return d3.select("#rounds").remove();
  const most = d3.max(data.rounds, (round) => round.nodes) || 1;
  const count = d3.format(",");
  const rows = data.rounds.map(({ grain, nodes, in_doubt, safe }, k) => {
    const bars = [["#9ecae9", 0, nodes / most], ["#e08a1e", 0, in_doubt / most]].filter((bar) => bar[2] > 0);
    return [k + 1, Number(grain.toPrecision(2)), count(nodes), count(in_doubt), count(safe), gauge(bars)];
  });
  fillTable("#rounds table", ["Round", "Cell size / range", "Cells", "In doubt", "Safe so far", "Cells, and those in doubt"], rows);
}

function showProbes() {
  if (!data.probes.length) return d3.select("#probes").remove();
  const numeric = (text) => text.split("/").map(Number).reduce((a, b) => a / b);
  const place = d3.scale.linear().domain(d3.extent(data.probes, (probe) => numeric(probe.value))).range([0, 0.97]);
  const colours = { safe: "#12805a", unsafe: "#c2321f", unknown: "#aab5c1" };
  const rows = data.probes.map(({ value, verdict, reused }, k) => {
    const words = verdict === "unknown" ? "left open" : verdict + (reused ? ", by an earlier proof" : "");
    const at = place(numeric(value));
    return [k + 1, value, (cell) => cell.attr("class", verdict).text(words), gauge([[colours[verdict], at, at + 0.025]])];
  });
  fillTable("#probes table", ["Probe", "Value", "Verdict", ""], rows);
}

showAnswer();
showBand();
showPhase();
showTimeline();
showProbes();
showRounds();
showAutomaton();
