// The interactive front. It is drawn as SVG, which needs no WebGL and prints sharply. To stay
// quick, points that would cover each other are drawn once, and drawn afresh on each zoom.
// Users' text goes into the page through textContent, and into Plotly only as an escaped "title".
"use strict";

(() => {
  const MOST_POINTS = 2000;
  const SYMBOLS = ["circle", "square", "triangle-up", "triangle-down", "pentagon"];
  const NAMED_MARKERS = {
    recommended: { symbol: "star", size: 20, color: "gold" },
    calendar_friendly: { symbol: "hexagram", size: 13, color: "white" },
    nearest: { symbol: "x", size: 14, color: "gold" },
    current: { symbol: "diamond", size: 12, color: "white" },
  };

  const front = Charts.read("front-data");
  const byId = (id) => document.getElementById(id);
  const chart = byId("front-chart");
  const rows = Array.from({ length: front.count }, (_, row) => row);
  const namedRows = front.named.map((_, index) => front.count + index);
  let zoom = {};
  let picked = namedRows[0] ?? 0;

  // A facet is a way to sort designs into kinds, for both filters and colours.
  // Colours start with the subsystem that weighs most in PFDavg or PFH.
  const facet = (label, title, weight, of) =>
    ({ label, title, weight, of, kinds: [...new Set(rows.map(of))].sort((a, b) => a.localeCompare(b, "en", { numeric: true })) });
  const facets = [
    facet("SIL", "", -1, (row) => (front.sil[row] ? `SIL ${front.sil[row]}` : "no SIL")),
    ...front.subsystems
      .flatMap(({ label, title, pfds, places, votings, choices }) => [
        facet(label, title, Number(pfds[places[picked]]), (row) => votings[places[row]]),
        ...choices.map((each) => facet(each.label, each.title, -2, (row) => each.texts[places[row]])),
      ])
      .filter((each) => each.kinds.length > 1),
  ];

  function fill(select, labels, chosen, changed) {
    select.append(...labels.map((label) => new Option(label)));
    select.selectedIndex = chosen;
    select.addEventListener("change", changed);
  }

  function setUpControls() {
    const labels = front.axes.map((axis) => axis.label);
    const place = (key) => front.axes.findIndex((axis) => axis.key === key);
    const across = place("cost_per_year") < 0 ? "tests_per_year" : "cost_per_year";
    fill(byId("front-x"), labels, place(across), zoomOut);
    fill(byId("front-y"), labels, place(front.basis), zoomOut);
    const weightiest = facets.reduce((a, b) => (b.weight > a.weight ? b : a));
    fill(byId("front-colour"), facets.map((each) => each.label), facets.indexOf(weightiest), draw);
    for (const each of facets) {
      const label = document.createElement("label");
      each.select = document.createElement("select");
      fill(each.select, ["all", ...each.kinds], 0, draw);
      label.append(`${each.label} `, each.select);
      byId("front-filters").append(label);
    }
    byId("front-number").addEventListener("input", ({ target }) => {
      if (!target.value || !target.validity.valid) return;
      const row = front.numbers.indexOf(target.valueAsNumber);
      if (row >= 0) pick(row);
      else byId("front-absent").textContent = `Design ${target.value} is not drawn here: see front.csv.`;
    });
  }

  /** An axis with its scale and range: logarithmic where its values are positive and far apart. */
  function scaled(name) {
    const axis = front.axes[byId(`front-${name}`).selectedIndex];
    const values = axis.values.filter((value) => value !== null);
    if (axis.key === front.basis && front.limit) values.push(front.limit);
    const least = values.reduce((a, b) => Math.min(a, b));
    const most = values.reduce((a, b) => Math.max(a, b));
    const log = least > 0 && (axis.isPfd || most > 8 * least);
    const place = log ? Math.log10 : (value) => value;
    const room = 0.05 * (place(most) - place(least)) || (log ? 0.3 : 0.1 * most || 1);
    const range = zoom[name] ?? [place(least) - room, place(most) + room];
    const share = (row) => (place(axis.values[row] ?? NaN) - range[0]) / (range[1] - range[0]);
    const layout = { title: { text: axis.title }, type: log ? "log" : "linear", range: [...range] };
    if (!log && !axis.isPfd) layout.tickformat = ",~r";
    return { ...axis, log, share, layout };
  }

  /** One row of each kind for each cell of a grid, which coarsens until few enough are left. */
  function thinned(visible, x, y, kindOf) {
    let kept = visible;
    for (let cells = 400; kept.length > MOST_POINTS && cells > 4; cells *= 0.8) {
      const taken = new Set();
      kept = kept.filter((row) => {
        const cell = `${Math.floor(x.share(row) * cells)} ${Math.floor((y.share(row) * cells) / 2)} ${kindOf(row)}`;
        return !taken.has(cell) && taken.add(cell);
      });
    }
    return kept;
  }

  function titleOf(row) {
    const named = front.named[row - front.count];
    if (!named) return `Design ${front.numbers[row]}`;
    return named.onFront === null ? `${named.name} (not on the front)` : `Design ${front.numbers[named.onFront]}: ${named.name}`;
  }

  const figuresOf = (row) => front.figures.filter((each) => each.texts[row] !== "n/a");

  function draw() {
    const [x, y] = ["x", "y"].map(scaled);
    const filters = facets.filter((each) => each.select.selectedIndex > 0);
    const passing = rows.filter((row) => filters.every((each) => each.of(row) === each.select.value));
    const visible = passing.filter((row) => [x, y].every((axis) => Math.abs(axis.share(row) - 0.5) <= 0.5));
    const colour = facets[byId("front-colour").selectedIndex];
    const drawn = thinned(visible, x, y, (row) => colour.of(row) + front.capped[row]);

    const points = (name, members, marker) => ({
      name, marker, mode: "markers", hoverinfo: "text", customdata: members,
      x: members.map((row) => x.values[row]),
      y: members.map((row) => y.values[row]),
      text: members.map((row) =>
        [titleOf(row), ...figuresOf(row).map((each) => `${each.title}: ${each.texts[row]}`)].join("<br>")),
    });
    const size = drawn.length < 150 ? 9 : drawn.length < 800 ? 7 : 5;
    const data = colour.kinds.flatMap((kind, index) => front.causes.map((cause, capped) =>
      points(
        capped ? `${kind}, SIL capped by ${cause}` : kind,
        drawn.filter((row) => colour.of(row) === kind && front.capped[row] === capped),
        {
          size,
          color: front.colours[index % front.colours.length],
          symbol: SYMBOLS[index % SYMBOLS.length] + (capped ? "-open" : ""),
        },
      ))).filter((trace) => trace.x.length);
    for (const [along, across, name, other] of [[x, y, "x", "y"], [y, x, "y", "x"]]) {
      if (along.key !== front.basis || !front.limit || along.key === across.key) continue;
      data.push({
        name: "Target", mode: "lines", hoverinfo: "skip", line: { color: "#b00020", dash: "dash", width: 1.5 },
        [name]: [front.limit, front.limit],
        [other]: across.layout.range.map((end) => (across.log ? 10 ** end : end)),
      });
    }
    front.named.forEach((each, index) => {
      const marker = { ...NAMED_MARKERS[each.key], line: { color: "#1c2733", width: 1.2 } };
      data.push(points(each.name, [namedRows[index]], marker));
    });
    const ring = { symbol: "circle-open", size: 24, color: "#1c2733", line: { width: 2 } };
    data.push({ ...points("Shown below", [picked], ring), hoverinfo: "skip" });

    const count = (number) => number.toLocaleString("en-US");
    byId("front-count").textContent =
      `${count(visible.length)} of ${count(front.count)} designs in view` +
      filters.map((each) => `; ${each.label}: ${each.select.value}`).join("") +
      (drawn.length < visible.length ? `. Where they overlap, one stands for the rest (${count(drawn.length)} drawn): zoom in to see each.` : ".");
    return Charts.draw(chart, {
      data,
      layout: {
        height: 500, xaxis: x.layout, yaxis: y.layout,
        legend: { title: { text: colour.title, side: "top", font: { size: 14 } }, itemclick: false, itemdoubleclick: false },
      },
      pfdAxis: (x.isPfd ? "x" : "") + (y.isPfd ? "y" : ""),
      bands: y.log && y.bands,
      config: { doubleClick: "autosize", modeBarButtons: [["zoom2d", "pan2d", "autoScale2d", "toImage"]] },
    });
  }

  function zoomOut() {
    zoom = {};
    draw();
  }

  function zoomed(change) {
    if (change["xaxis.autorange"] || change["yaxis.autorange"]) return zoomOut();
    if (!Object.keys(change).some((key) => key.includes("axis.range"))) return;
    zoom = { x: [...chart.layout.xaxis.range], y: [...chart.layout.yaxis.range] };
    draw();
  }

  function fillTable(table, header, body, left) {
    table.replaceChildren();
    [header, ...body].forEach((cells, index) => {
      const line = table.insertRow();
      cells.forEach((text, column) => {
        const cell = line.appendChild(document.createElement(index ? "td" : "th"));
        cell.textContent = text;
        cell.classList.toggle("figure", column >= left);
      });
    });
  }

  function pick(row) {
    picked = row;
    byId("front-absent").textContent = "";
    const named = front.named[row - front.count];
    const onFront = named ? named.onFront : row;
    const verdict = front.meets[row] ? "meets" : "misses";
    byId("picked-title").textContent =
      titleOf(row) + (front.limit ? `, which ${verdict} the target with inputs as stated` : "") +
      (front.capped[row] ? ` (its SIL is capped by ${front.causes[front.capped[row]]})` : "");
    const figures = figuresOf(row);
    fillTable(byId("picked-figures"), figures.map((each) => each.label), [figures.map((each) => each.texts[row])], 0);
    const plans = front.subsystems.map(({ name, plans, pfds, places }) => [name, plans[places[row]], pfds[places[row]]]);
    fillTable(byId("picked-plans"), ["Subsystem", "Plan", front.mean], plans, 2);
    byId("picked-command").textContent = `sifopt pick . ${onFront === null ? named.key : front.numbers[onFront]} design.toml`;
    byId("front-number").value = onFront === null ? "" : front.numbers[onFront];
    return draw();
  }

  setUpControls();
  pick(picked).then(() => {
    chart.on("plotly_click", ({ points }) => pick(points[0].customdata));
    chart.on("plotly_relayout", zoomed);
  });
})();
