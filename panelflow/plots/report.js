// Draws the report's plots from `data`, in which arrays are base64 float32.
const config = { responsive: true, displaylogo: false, displayModeBar: innerWidth > 600 && "hover" };
const styles = {
  main: { mode: "lines+markers", line: { color: "#1f77b4" } },
  curve: { mode: "lines", line: { color: "#1f77b4" }, showlegend: false },
  points: { mode: "markers", marker: { color: "#1f77b4" } },
  check: { mode: "lines+markers", line: { color: "#404040", dash: "dot" }, marker: { size: 2 } },
  reached: { mode: "markers", marker: { color: "#ff7f0e", symbol: "diamond", size: 10 } },
  second: { mode: "lines+markers", line: { color: "#2ca02c", dash: "dash" } },
  measured: { mode: "markers", marker: { color: "black", symbol: "square-open" } },
  doubtful: { mode: "markers", marker: { color: "#d62728", symbol: "x", size: 11 } },
};
const waveColours = [[0, "#053061"], [0.25, "#6bacd1"], [0.5, "#f7f7f7"], [0.75, "#e58368"], [1, "#67001f"]];
const byId = (id) => document.getElementById(id);

function unpack(text) {
  return Array.from(new Float32Array(Uint8Array.from(atob(text), (c) => c.charCodeAt(0)).buffer));
}

function rowsOf(values, count) {
  const width = values.length / count;
  return Array.from({ length: count }, (_, row) => values.slice(row * width, (row + 1) * width));
}

function flatLayout(across, up) {
  return {
    height: 350, margin: { t: 30, b: 50, l: 65, r: 10 },
    legend: { orientation: "h", y: 1.02, yanchor: "bottom", traceorder: "normal" },
    xaxis: { title: { text: across } }, yaxis: { title: { text: up }, exponentformat: "none" },
  };
}

function drawLines(id, title, curves) {
  byId(id).hidden = !curves.length;
  const traces = curves.map((c) => ({ name: c.name, x: unpack(c.x), y: unpack(c.y), mode: "lines" }));
  const layout = { ...flatLayout("x, m (bow to the right)", `${title}, m`), showlegend: true };
  if (curves.length) Plotly.react(id, traces, layout, config);
}

function vesselAt(speed) {
  const [x, y, z] = rowsOf(unpack(data.vessel.vertices), 3);
  const [i, j, k] = rowsOf(unpack(data.vessel.faces), 3);
  const [along, across, up] = speed.axes;
  const placed = (axis) => x.map((at, n) => speed.origin[axis] + at * along[axis] + y[n] * across[axis] + z[n] * up[axis]);
  return { type: "mesh3d", i, j, k, x: placed(0), y: placed(1), z: placed(2), color: "#8d949c", flatshading: true, hoverinfo: "skip" };
}

function drawSpeed() {
  const speed = data.speeds[byId("speed").value];
  const x = unpack(speed.x), given = unpack(speed.y), heights = rowsOf(unpack(speed.elevation), given.length);
  const mirrored = (rows) => (speed.half ? rows.slice(1).reverse() : []);
  const y = [...mirrored(given).map((at) => -at), ...given];
  const water = {
    type: "surface", x, y, z: [...mirrored(heights), ...heights],
    colorscale: waveColours, cmin: -speed.limit, cmax: speed.limit,
    colorbar: { title: { text: "Elevation, m" }, len: 0.7, orientation: "h", thickness: 12, y: 1, yanchor: "top" },
  };
  const vessel = vesselAt(speed), span = x.at(-1) - x[0];
  const top = vessel.z.reduce((most, at) => Math.max(most, Math.abs(at)), 4 * speed.limit);
  const scene = {
    bgcolor: "#dfe4ea",
    aspectmode: "manual",
    aspectratio: { x: 2, y: (2 * (y.at(-1) - y[0])) / span, z: (4 * top * byId("height").value) / span },
    xaxis: { title: { text: "x, m" }, range: [x[0], x.at(-1)] },
    yaxis: { title: { text: "y, m" }, range: [y[0], y.at(-1)] },
    zaxis: { visible: false, range: [-top, top] },
    camera: byId("waves").layout?.scene.camera ?? { eye: innerWidth > 600 ? { x: 0.9, y: -1.7, z: 1.5 } : { x: 1.3, y: -2.4, z: 2.1 } },
  };
  Plotly.react("waves", [water, vessel], { scene, height: Math.min(620, innerWidth), margin: { t: 0, b: 0, l: 0, r: 0 } }, config);
  drawLines("profile", "Running waterline", speed.profiles);
  drawLines("wash", "Wash", speed.wash);
}

function tracesOf(series, unit) {
  const x = series.froude.map((froude) => froude * unit.per_froude);
  const trace = { name: series.label, x, y: series.values, hovertemplate: "%{x:.4~g}: %{y:.4~r}" };
  if (!series.floor) return [{ ...trace, ...styles[series.style] }];
  if (x.length === 1) {
    const bar = { type: "bar", base: series.floor, width: 0.02 * x[0], marker: { color: series.colour } };
    return [{ ...trace, ...bar, y: [series.values[0] - series.floor[0]] }];
  }
  const edge = { mode: "lines", line: { width: 0 }, hoverinfo: "skip" };
  return [
    { x, y: series.floor, ...edge, showlegend: false },
    { name: series.label, x, y: series.values, ...edge, fill: "tonexty", fillcolor: series.colour },
  ];
}

for (const [id, charts] of Object.entries(data.charts)) {
  // Every holder must be there before any chart measures its own.
  const holders = charts.map(() => byId(id).appendChild(document.createElement("div")));
  charts.forEach((chart, n) => {
    const layout = { ...flatLayout(chart.unit.axis, chart.title), barmode: "overlay" };
    if (id === "powering") [layout.yaxis.rangemode, layout.height] = ["tozero", innerWidth > 600 ? 450 : 510];
    Plotly.newPlot(holders[n], chart.series.flatMap((s) => tracesOf(s, chart.unit)), layout, config);
  });
}
if (data.speeds.length) {
  data.speeds.forEach((speed, n) => byId("speed").add(new Option(speed.label, n, false, n === data.first)));
  byId("speed").onchange = byId("height").onchange = drawSpeed;
  drawSpeed();
}
