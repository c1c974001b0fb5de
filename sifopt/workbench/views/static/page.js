// What only the browser can do: size the charts, move the focus, take shortcuts, and send a file.
"use strict";

const Page = (() => {
  const plots = new WeakMap();

  const script = (name) =>
    new Promise((onload) => document.head.append(Object.assign(document.createElement("script"), { src: `/assets/${name}`, onload })));
  let loading;

  /** Plotly is large, so only a page with a chart loads it. */
  const library = () => (loading ??= Promise.all(["plotly.js", "charts.js"].map(script)));

  async function draw(element) {
    await library();
    const plot = plots.get(element);
    const size = `${element.clientWidth} ${element.clientHeight}`;
    if (!plot || !element.clientWidth || plot.size === size) return;
    plot.size = size;
    const { data, layout } = plot.figure;
    await Charts.draw(element, {
      ...plot.figure,
      // In a group each, the legend's entries run on like words, and take no columns of one width.
      data: data.map((trace, place) => ({ ...trace, legendgroup: String(place) })),
      layout: {
        ...layout,
        height: element.clientHeight,
        font: { family: getComputedStyle(element).fontFamily, size: 12, color: "#1c2733" },
        margin: { l: 56, r: plot.figure.bands ? 48 : 16, t: 6, b: 36 },
        legend: { yref: "container", y: 0, yanchor: "bottom", xref: "container", x: 0.01, font: { size: 11 }, traceorder: "grouped", tracegroupgap: 0 },
        modebar: { orientation: "h", bgcolor: "rgba(255,255,255,0.8)" },
        xaxis: { ...layout.xaxis, title: { ...layout.xaxis.title, font: { size: 12 }, standoff: 6 } },
        yaxis: { ...layout.yaxis, title: { ...layout.yaxis.title, font: { size: 12 } } },
      },
    });
    if (!plot.onPick) return;
    element.removeAllListeners("plotly_click");
    element.on("plotly_click", ({ points: [{ customdata }] }) => customdata && plot.onPick(customdata));
  }

  const sizes = new ResizeObserver((entries) => entries.forEach(({ target }) => draw(target)));

  function plot(element, figure, onPick) {
    plots.set(element, { figure, onPick });
    sizes.observe(element);
    draw(element);
  }

  function erase(element) {
    sizes.unobserve(element);
    plots.delete(element);
    if (element.layout) Plotly.purge(element);
  }

  function focus(id) {
    const input = document.querySelector(`input#${id}, #${id} input`);
    input?.focus();
    input?.select();
    input?.closest(".field").scrollIntoView({ block: "nearest" });
  }

  addEventListener("keydown", (event) => {
    const inForm = event.target.closest(".form");
    if (event.key === "Escape" && inForm) document.querySelector(".diagram [aria-current]")?.focus();
    if (!(event.ctrlKey || event.metaKey) || event.altKey) return;
    const key = event.key.toLowerCase().replace("z", event.shiftKey ? "y" : "z");
    const button = /^[szy]$/.test(key) && document.querySelector(`[data-shortcut=${key}]`);
    if (!button || (key !== "s" && event.target.matches("input") && !inForm)) return;
    event.preventDefault();
    button.click();
  });

  addEventListener("change", async ({ target }) => {
    const file = target.type === "file" && target.files[0];
    if (!file) return;
    const body = file.slice(0, Number(target.dataset.most) + 1); // enough for the server to refuse it
    const answer = await fetch(`/upload?name=${encodeURIComponent(file.name)}`, { method: "POST", body })
      .then((response) => response.json())
      .catch(() => ({ refusal: `${file.name}: could not be sent. Check that the workbench is running.` }));
    target.value = "";
    if (answer.refusal) document.getElementById("upload-refusal").textContent = answer.refusal;
    else location.assign(`/desk/${answer.desk}`);
  });

  addEventListener("DOMContentLoaded", () => {
    const notice = document.getElementById("popup"); // NiceGUI's, of a lost connection
    const follow = () => document.body.classList.toggle("cut-off", notice.ariaHidden === "false");
    new MutationObserver(follow).observe(notice, { attributes: true });
  });

  // The cookie holds the token from here on, so it need not show in the address bar.
  if (location.search) history.replaceState(null, "", location.pathname);

  return { library, plot, erase, focus };
})();
