/// The report's style sheet and script.
#include <string_view>

namespace isotrope {

extern const std::string_view report_style = R"css(
:root { color-scheme: light; }
body { margin: 0 auto; padding: 32px 24px; max-width: 1000px; color: #1f2933; background: #fff;
       font: 15px/1.45 system-ui, "Segoe UI", Helvetica, Arial, sans-serif; print-color-adjust: exact; }
[hidden] { display: none !important; }
header > p { margin: 0; color: #52606d; text-transform: uppercase; letter-spacing: .08em; font-size: 12px; }
h1 { margin: 2px 0 18px; font-size: 28px; overflow-wrap: anywhere; }
h2 { grid-column: 1 / -1; margin: 0; padding: 10px 0 4px; font-size: 21px; border-bottom: 2px solid #1f2933; }
h3 { margin: 0 0 4px; font-size: 16px; }
nav { display: flex; flex-wrap: wrap; gap: 4px 22px; }
a { color: #0b62a4; text-decoration: none; }
section { display: grid; grid-template-columns: repeat(2, minmax(0, 1fr)); gap: 20px; margin-top: 30px; }
figure { margin: 0; break-inside: avoid; }
figcaption, footer { color: #52606d; font-size: 13px; }
footer { margin-top: 40px; padding-top: 10px; border-top: 1px solid #cbd2d9; }
.wide { grid-column: 1 / -1; }
.summary { display: flex; flex-wrap: wrap; gap: 10px; margin: 0 0 16px; }
.summary div { flex: 1 1 150px; padding: 9px 14px; background: #f3f5f8; border-radius: 6px; }
dt { color: #52606d; font-size: 12px; }
dd { margin: 0; font-size: 18px; font-weight: 600; white-space: nowrap; }
.bad { color: #b42318; }
.notices { padding: 10px 14px 10px 32px; background: #fff6e5; border-left: 4px solid #c99700; overflow-wrap: anywhere; }
table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums; }
th, td { padding: 4px 8px; border-bottom: 1px solid #e4e7eb; text-align: left; vertical-align: top; }
caption { text-align: left; font-weight: 600; }
.pairs th { width: 32%; color: #52606d; font-weight: 400; }
.pairs td, .pairs th { overflow-wrap: anywhere; }
.numbers { font-size: 12px; }
.numbers td, .numbers th + th { padding: 4px; text-align: right; }
.scroll { overflow-x: auto; }

svg { display: block; width: 100%; }
.plot text { fill: #323f4b; pointer-events: none; }
.axis { text-anchor: middle; font-size: 14px; }
.major { stroke: #d3d9df; }
.minor { stroke: #eef1f4; }
.frame { fill: none; stroke: #7b8794; }
.lane { fill: #f3f5f8; }
.series { fill: none; stroke-width: 2; stroke-linejoin: round; stroke-linecap: round; }
.series .dashed { stroke-dasharray: 6 5; }
.series .faint { opacity: .33; }
.series polyline.faint { stroke-width: 1.2; }
.series .unseen { stroke: none; }
.mark { fill: #fff; stroke-width: 2.5; pointer-events: none; }
.legend { display: flex; flex-wrap: wrap; gap: 0 16px; }
.legend button { padding: 0; border: 0; background: none; color: inherit; font: inherit; font-size: 13px;
                 text-align: left; overflow-wrap: anywhere; cursor: pointer; }
.legend [aria-pressed=false] { opacity: .4; }
.legend i { display: inline-block; width: 18px; margin-right: 6px; border-top: 3px solid; vertical-align: middle; }
.legend i.dashed { border-top-style: dashed; }
.legend i.dots { width: 0; border: 4px solid; border-radius: 50%; }
#tip { position: fixed; max-width: 320px; padding: 5px 9px; border-radius: 4px; background: #1f2933; color: #fff;
       font-size: 13px; white-space: pre-line; overflow-wrap: anywhere; pointer-events: none; }

.section path { fill: none; stroke-linejoin: round; stroke-linecap: round; }
.section .face { fill: currentColor; stroke: currentColor; stroke-width: .3; }
.section .outline { stroke: #1f2933; stroke-width: .6; }
.section .rest { stroke: #7b8794; stroke-width: .35; stroke-dasharray: .6 1.8; }
.section .cloud { stroke-width: 1.8; stroke-dasharray: none; }
.section .rest.cloud { opacity: .4; }
.gallery { display: grid; grid-template-columns: repeat(5, 1fr); margin-bottom: 6px; text-align: center; font-size: 13px; }
.gallery b { display: block; }
.viewer { display: grid; grid-template-columns: 2fr 3fr; gap: 30px; align-items: center; }
.viewer label { display: inline-block; margin: 8px 18px 8px 0; }
.viewer select { max-width: 100%; font: inherit; }
.viewer .pairs th { width: 60%; }

@media screen and (max-width: 700px) {
  .half { grid-column: 1 / -1; }
  .viewer { grid-template-columns: 1fr; }
}
@media print {
  body { padding: 0; font-size: 12px; }
  nav, #viewer, #tip { display: none; }
  h2 { break-after: avoid; }
  .numbers { font-size: 9px; }
  .numbers td, .numbers th + th { padding: 2px; }
}
)css";

// Text from the user's files reaches the page through textContent alone.
extern const std::string_view report_script = R"js(
"use strict";
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const tuples = text => text.trim().split(" ").map(item => item.split(","));

function nearestSample(plot, event) {
  const at = new DOMPoint(event.clientX, event.clientY).matrixTransform(plot.getScreenCTM().inverse());
  let best = {distance: 40};
  for (const line of all(".series:not([hidden]) polyline", plot)) {
    [...line.points].forEach((point, index) => {
      const distance = Math.hypot(point.x - at.x, point.y - at.y);
      if (distance < best.distance) best = {distance, line, index, point};
    });
  }
  if (!best.line) return null;
  const [hz, value, wave] = tuples(best.line.dataset.values)[best.index];
  return {hz, value, wave: Number(wave), point: best.point, series: best.line.parentNode};
}

function enablePointing(plot, chooseWave) {
  const tip = document.getElementById("tip");
  const mark = plot.appendChild(document.createElementNS(plot.namespaceURI, "circle"));
  mark.setAttribute("class", "mark");
  for (const title of all(".series title", plot)) {
    title.parentNode.dataset.label = title.textContent;
    title.remove();
  }
  const show = (sample, event) => {
    tip.hidden = !sample;
    mark.setAttribute("r", sample ? 4 : 0);
    if (!sample) return;
    mark.setAttribute("cx", sample.point.x);
    mark.setAttribute("cy", sample.point.y);
    mark.setAttribute("stroke", sample.series.getAttribute("stroke"));
    tip.textContent = `${sample.series.dataset.label}\n${sample.hz} Hz: ${sample.value} ${plot.dataset.unit}`;
    tip.style.left = "0";
    tip.style.left = `${Math.max(0, Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 20))}px`;
    tip.style.top = `${event.clientY + 16}px`;
  };
  plot.addEventListener("pointermove", event => show(nearestSample(plot, event), event));
  plot.addEventListener("pointerleave", () => show(null));
  plot.addEventListener("click", event => {
    const sample = nearestSample(plot, event);
    show(sample, event);
    if (sample && sample.wave >= 0) chooseWave(sample.wave);
  });
}

function enableLegend(figure) {
  all(".legend button", figure).forEach((button, entry) => button.addEventListener("click", () => {
    const hide = button.getAttribute("aria-pressed") === "true";
    button.setAttribute("aria-pressed", !hide);
    for (const series of all(`[data-entry="${entry}"]`, figure)) series.toggleAttribute("hidden", hide);
  }));
}

// Returns a function that draws a shape at a phase. A shape has six signed bytes for each point.
function sectionPainter(svg) {
  const points = tuples(svg.dataset.points);
  const paths = all("[data-nodes]", svg).map(path => ({path, nodes: path.dataset.nodes.split(",")}));
  const tint = along => [[215, 213, 11], [221, 62, 98], [228, 40, 164]].map(
      ([rest, red, blue]) => rest + Math.min(Math.abs(along), 1) * ((along > 0 ? red : blue) - rest));
  return (shape, phase) => {
    const part = k => (shape[2 * k] * Math.cos(phase) - shape[2 * k + 1] * Math.sin(phase)) / 127 || 0;
    const moved = points.map(([x, y], k) =>
        `${Number(x) + svg.dataset.swing * part(3 * k)} ${y - svg.dataset.swing * part(3 * k + 1)}`);
    for (const {path, nodes} of paths) {
      const each = Number(path.dataset.each);
      path.setAttribute("d", nodes.map((node, k) =>
          (k % each ? "L" : "M") + moved[node] + ((k + 1) % each ? "" : "z")).join(""));
      if (each < 3) continue;
      path.setAttribute("color", `rgb(${tint(nodes.reduce((sum, node) => sum + part(3 * node + 2), 0) / 3)})`);
    }
  };
}

// Returns a function that shows the wave with a given number.
function enableViewer(viewer) {
  const [frequency, wave, animate] = ["frequency", "wave", "animate"].map(id => document.getElementById(id));
  const groups = all("optgroup", viewer.querySelector("template").content);
  const waves = groups.flatMap(group => [...group.children]);
  const paint = sectionPainter(viewer.querySelector("svg"));
  let shape = [];
  let frame = 0;
  const repaint = time => {
    cancelAnimationFrame(frame);
    paint(shape, animate.checked ? time / 300 : 0);
    if (animate.checked) frame = requestAnimationFrame(repaint);
  };
  const choose = number => {
    const {dataset, parentNode: group} = waves[number];
    frequency.selectedIndex = groups.indexOf(group);
    wave.replaceChildren(...[...group.children].map(option => new Option(option.textContent, option.value)));
    wave.value = number;
    dataset.facts.split(",").forEach((fact, k) => all("td", viewer)[k].textContent = fact || "–");
    shape = Int8Array.from(atob(dataset.shape), letter => letter.charCodeAt(0));
    document.getElementById("no-shape").hidden = shape.length > 0;
    repaint(performance.now());
  };
  frequency.append(...groups.map(group => new Option(group.label)));
  frequency.addEventListener("change", () => {
    const options = [...groups[frequency.selectedIndex].children];
    choose((options.find(option => option.dataset.branch === waves[wave.value].dataset.branch) ?? options[0]).value);
  });
  wave.addEventListener("change", () => choose(wave.value));
  animate.addEventListener("change", () => repaint(performance.now()));
  viewer.hidden = false;
  choose(viewer.dataset.first);
  return number => {
    choose(number);
    viewer.scrollIntoView({behavior: "smooth", block: "nearest"});
  };
}

const viewer = document.getElementById("viewer");
const chooseWave = viewer ? enableViewer(viewer) : () => {};
for (const plot of all(".plot")) {
  enablePointing(plot, chooseWave);
  enableLegend(plot.parentNode);
}
)js";

}  // namespace isotrope
