// Draws each figure that the page embeds, in the house style.
"use strict";

const Charts = (() => {
  const read = (id) => JSON.parse(document.getElementById(id).textContent);
  const config = {
    displaylogo: false,
    typesetMath: false,
    showTips: false,
    modeBarButtons: [["zoom2d", "pan2d", "resetScale2d", "toImage"]],
  };

  /** Shaded and named SIL bands, between these bounds, over a range of their log10. */
  function bands(bounds, [low, high]) {
    const silEdges = [10, ...bounds, 1e-300];
    const shapes = [];
    const annotations = [];
    for (let sil = 0; sil + 1 < silEdges.length; sil++) {
      const top = Math.min(Math.log10(silEdges[sil]), high);
      const bottom = Math.max(Math.log10(silEdges[sil + 1]), low);
      if (top <= bottom) continue;
      shapes.push({
        type: "rect", layer: "below", xref: "paper", x0: 0, x1: 1, y0: 10 ** bottom, y1: 10 ** top,
        fillcolor: sil % 2 ? "rgba(70,110,150,0.1)" : "rgba(0,0,0,0)", line: { width: 0 },
      });
      if (top - bottom < (high - low) / 25) continue;
      annotations.push({
        text: sil ? `SIL ${sil}` : "no SIL", showarrow: false,
        xref: "paper", x: 1, xanchor: "left", xshift: 4, y: (top + bottom) / 2,
      });
    }
    return { shapes, annotations };
  }

  /** Whole labels on a log axis, where Plotly would print bare digits between the decades. */
  function logTicks([low, high]) {
    const decades = high - low;
    if (decades < 0.7 || decades > 8) return {};
    const tickvals = [];
    for (let power = Math.floor(low); power <= high; power++) {
      for (const digit of decades > 3.5 ? [1] : [1, 2, 5]) tickvals.push(Number(`${digit}e${power}`));
    }
    return { tickvals };
  }

  function axis(own, isPfd) {
    const ticks = own.type === "log" ? logTicks(own.range) : {};
    return {
      automargin: true, zeroline: false, showline: true, ticks: "outside",
      gridcolor: "#e4e8ed", linecolor: "#8793a0", tickcolor: "#8793a0",
      ...(own.type === "log" && { tickformat: ",~r", ...ticks }),
      ...(isPfd && { tickformat: ".2~e", ticktext: ticks.tickvals?.map((tick) => tick.toExponential()), hoverformat: ".2e" }),
      ...own,
      title: { standoff: 10, font: { size: 14 }, ...own.title },
    };
  }

  /** A log axis gets the range of its data, since its ticks are chosen from that. */
  function ranged(own, values) {
    if (own.type !== "log" || own.range) return own;
    const logs = values.filter((value) => value > 0).map(Math.log10);
    return { ...own, range: [Math.min(...logs) - 0.03, Math.max(...logs) + 0.03] };
  }

  function draw(element, figure) {
    const { data, layout, pfdAxis } = figure;
    const full = {
      height: 420,
      width: element.clientWidth,
      font: { family: getComputedStyle(element).fontFamily, size: 14, color: "#1c2733" },
      margin: { l: 70, r: figure.bands ? 60 : 20, t: 30, b: 50 },
      hovermode: "closest",
      hoverlabel: { namelength: -1 },
      showlegend: true,
      ...(figure.bands && bands(figure.bands, layout.yaxis.range)),
      ...layout,
      legend: { orientation: "h", x: 0, y: 1.02, yanchor: "bottom", ...layout.legend },
    };
    for (const name of ["x", "y"]) {
      const own = ranged(layout[`${name}axis`], data.flatMap((trace) => trace[name]));
      full[`${name}axis`] = axis(own, pfdAxis?.includes(name));
    }
    return Plotly.react(element, data, full, { ...config, ...figure.config });
  }

  for (const script of document.querySelectorAll(".figure-data")) {
    draw(script.previousElementSibling, JSON.parse(script.textContent));
  }
  addEventListener("resize", () => {
    if (matchMedia("print").matches) return;
    for (const element of document.querySelectorAll(".chart")) {
      const width = element.clientWidth;
      if (element.layout && element.layout.width !== width) Plotly.relayout(element, { width });
    }
  });

  return { read, draw };
})();
