// Draws the tables of amse_sliders.py. The only arithmetic here is that of `curveOf`.
"use strict";
const byId = (id) => document.getElementById(id);
const { sliders, models, targets, opening } = JSON.parse(byId("content").textContent);
const sliderValue = (name) => sliders[name].values[byId(name).value];
const rounded = (number, digits) =>
  number.toLocaleString("en", { maximumSignificantDigits: digits }).replace("-", "−");
const shown = (number) => number.toPrecision(4).replace(/^-/, "−");
const DASHES = { solid: "", dot: "2 3", dash: "7 4", dashdot: "8 3 2 3", longdash: "13 3", longdashdot: "12 3 2 3" };

// A table runs over α, the model's own parameter and r. An axis of length 1 is constant.
function alongSizes(table, model) {
  if (!table) return () => 0;
  const pick = (list, index) => list[list.length > 1 ? index : 0];
  const position = (name) => (name in sliders ? byId(name).value : 0);
  const row = pick(pick(table.values, position("alpha")), position(model.parameter));
  const factor = table.alpha_power ? sliderValue("alpha") ** table.alpha_power : 1;
  return (index) => (pick(row, index) ?? NaN) * factor;
}

const hasMoved = (model) => model.sliders.some((name) => name !== "n" && sliderValue(name) !== opening[name]);

function curveOf(estimator, model) {
  const n = sliderValue("n"), c = model.sliders.includes("c") ? sliderValue("c") : 0;
  const [fixedBias, biasPerC, blockVariance, biasError] = ["bias", "bias_per_c", "variance", "bias_error"]
    .map((key) => alongSizes(estimator[key], model));
  const sizes = estimator.pinned && hasMoved(model) ? [] : estimator.sizes ?? model.sizes;
  const points = sizes.map((r, index) => {
    const bias = fixedBias(index) + c * biasPerC(index), variance = blockVariance(index) * r / n;
    const reach = 2 * biasError(index);
    return {
      r, k: n / r, bias, variance, amse: bias ** 2 + variance,
      low: Math.max(Math.abs(bias) - reach, 0) ** 2 + variance,
      high: (Math.abs(bias) + reach) ** 2 + variance,
    };
  }).filter((point) => point.r <= Math.max(n / 2, 2) && Number.isFinite(point.amse));
  const least = points.reduce((best, point) => (point.amse < best.amse ? point : best), points[0]);
  return { ...estimator, points, least };
}

// plotly.js reads tags in a label, and %{…} in a hover template.
const asText = (label) => label.replace(/[&<>%]/g, (sign) => `&#${sign.charCodeAt(0)};`);

function traces({ label, colour, dash, points, least, pinned, bias_error: hasBand }, mostPoints) {
  const column = (key) => points.map((point) => point[key]);
  const silent = { hoverinfo: "skip", x: column("r"), mode: "lines", line: { width: 0 } };
  const band = [
    { ...silent, y: column("low") },
    { ...silent, y: column("high"), fill: "tonexty", fillcolor: `${colour}33` },
  ];
  const narrow = byId("plot").clientWidth < 600;
  const parts = narrow ? "" : " (bias %{customdata[0]:.4g}, variance %{customdata[1]:.4g})";
  // A curve that lacks some block sizes answers with its nearest one, and must say so.
  const place = points.length === mostPoints && !pinned ? "" : " at r = %{x:,}";
  return [
    ...(hasBand ? band : []),
    {
      name: asText(label), x: column("r"), y: column("amse"), mode: "lines",
      line: { color: colour, dash }, customdata: points.map((point) => [point.bias, point.variance]),
      hovertemplate: `${asText(label)}: <b>%{y:.4g}</b>${place}${parts}<extra></extra>`,
    },
    {
      hoverinfo: "skip", x: [least.r], y: [least.amse], mode: "markers",
      marker: { color: colour, size: 9, line: { color: "white", width: 1 } },
    },
  ];
}

function tableRow({ label, colour, dash, points, least }) {
  const row = document.createElement("tr"), name = row.appendChild(document.createElement("th"));
  name.innerHTML = '<svg aria-hidden="true"><line x2="100%" y1="50%" y2="50%" stroke-width="2.5"/></svg>';
  Object.assign(name.querySelector("line").style, { stroke: colour, strokeDasharray: DASHES[dash] });
  name.append(label);
  const atEnd = least && (least === points[0] || least === points.at(-1));
  const cells = least
    ? [rounded(least.r, 15) + (atEnd ? " (end)" : ""), ...[least.amse, least.bias, least.variance].map(shown)]
    : ["not drawn", "", "", ""];
  for (const text of cells) row.insertCell().textContent = text;
  return row;
}

// The model in words. A named distribution is the model only while its own parameters stand.
function describe(model) {
  const [length, ...others] = model.sliders.map((name) => `${sliders[name].symbol} = ${readout(name)}`);
  const words = hasMoved(model) ? [model.general, ...others].join(", ") : model.description;
  return `${words}; ${length}`;
}

const readout = (name) => rounded(sliderValue(name), name === "n" ? 16 : 4);

// Ticks at 1, 2 and 5 times a power of ten: more of them on a short range, fewer on a long one.
function logAxis(title, values) {
  const [low, high] = [Math.min(...values), Math.max(...values)].map(Math.log10);
  const room = byId("plot").clientWidth < 600 ? 2.5 : 4;
  const digits = high - low < 1 ? [1, 1.5, 2, 3, 4, 5, 7] : high - low < room ? [1, 2, 5] : [1];
  const tickvals = [];
  for (let power = Math.floor(low); power <= high + 1; power++) {
    tickvals.push(...digits.map((digit) => Number(`${digit}e${power}`)));
  }
  const ticktext = tickvals.map((tick) => (tick < 1e-4 || tick > 1e6 ? tick.toExponential() : rounded(tick, 2)));
  return { type: "log", title: { text: title, standoff: 6 }, automargin: true, tickvals, ticktext };
}

function draw() {
  const model = models[byId("model").value], target = byId("target").value;
  for (const name in sliders) {
    const label = byId(name).closest("label");
    label.classList.toggle("idle", !model.sliders.includes(name));
    label.querySelector("output").textContent = readout(name);
    byId(name).setAttribute("aria-valuetext", readout(name));
  }
  const curves = model.curves[target].map((estimator) => curveOf(estimator, model));
  const remarks = [...model.remarks];
  const pinned = models[0].curves[opening.target].filter((estimator) => estimator.pinned);
  if (pinned.length) {
    const names = pinned.map((estimator) => estimator.label).join(", ");
    remarks.push(`Drawn for any n, but only for the model and the target on which the page opens: ${names}.`);
  }
  byId("setting").textContent = describe(model);
  byId("remarks").textContent = [...remarks, targets[target].remark].join(" ");
  document.querySelector("tbody").replaceChildren(...curves.map(tableRow));
  const points = curves.flatMap((curve) => curve.points);
  const layout = {
    xaxis: {
      ...logAxis("block size r", points.map((point) => point.r)),
      unifiedhovertitle: { text: "r = %{x:,}" },
    },
    yaxis: logAxis(`AMSE of ${targets[target].label}`, points.map((point) => point.amse)),
    hovermode: "x unified", showlegend: false, legend: { traceorder: "normal" },
    margin: { t: 24, r: 8, b: 40, l: 50 },
    dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom",
  };
  const config = { responsive: true, displaylogo: false, modeBarButtons: [["toImage", "resetScale2d"]] };
  const mostPoints = Math.max(...curves.filter((curve) => !curve.pinned).map((curve) => curve.points.length));
  Plotly.react("plot", curves.flatMap((curve) => (curve.least ? traces(curve, mostPoints) : [])), layout, config);
}

function reset() {
  byId("model").value = 0;
  byId("target").value = opening.target;
  for (const name in sliders) byId(name).value = sliders[name].values.indexOf(opening[name]);
  draw();
}

models.forEach((model, index) => byId("model").add(new Option(model.label, index)));
for (const name in targets) byId("target").add(new Option(name.replace("-", " "), name));
document.querySelector("form").addEventListener("input", ({ target: { id } }) => {
  // A slider that belongs to another model selects that model.
  if (id in sliders && !models[byId("model").value].sliders.includes(id)) {
    byId("model").value = models.findIndex((model) => model.sliders.includes(id));
  }
  draw();
});
addEventListener("resize", draw);
byId("reset").addEventListener("click", reset);
reset();
