// Added to a report by the browser test. Uses the page as a reader would, and notes what it shows.
const text = (selector) => [...document.querySelectorAll(selector)].map((node) => node.textContent).join("|");
const painted = () =>
  [...document.querySelectorAll("canvas")].map((canvas) => {
    const { data: bytes } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    return new Uint32Array(bytes.buffer).reduce((count, pixel) => count + (pixel !== 0), 0);
  });

/** Returns what pointing at a plot shows, and whether the wheel changes its ticks. */
function explore(section) {
  const surface = [...document.querySelectorAll(`${section} .border`)].at(-1);
  const { left, top, width, height } = surface.getBoundingClientRect();
  const at = { clientX: left + width / 2, clientY: top + height / 2, bubbles: true, cancelable: true };
  const before = text(`${section} .tick`);
  surface.dispatchEvent(new MouseEvent("mousemove", at));
  const tip = text("#tip");
  surface.dispatchEvent(new WheelEvent("wheel", { ...at, deltaY: -1000 }));
  return { tip, zooms: text(`${section} .tick`) !== before };
}

const seen = {
  question: text("#question"),
  verdict: text("#verdict"),
  sections: text("h2"),
  legend: text("#phase .legend label"),
  painted: painted(),
  automaton: text("#automaton .name"),
  licence: text("#licence").length,
  markup: document.querySelectorAll("b, img").length,
  band: document.getElementById("band") && explore("#band"),
  phase: explore("#phase"),
  timeline: explore("#timeline"),
};
const up = document.getElementById("up");
up.selectedIndex = up.length - 1;
up.dispatchEvent(new Event("change"));
seen.axes = text("#phase .name");
document.body.textContent = `SEEN${encodeURIComponent(JSON.stringify(seen))}SEEN`;
