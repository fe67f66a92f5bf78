// Text from the user's files reaches the page through textContent alone.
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
    const place = `${sample.hz} ${plot.dataset.along}`;
    tip.textContent = `${sample.series.dataset.label}\n${place}: ${sample.value} ${plot.dataset.unit}`;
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
