// HTML from the server, already escaped. New HTML keeps the focus, the typing and what is unfolded.
export default {
  template: `<div @click="act" @change="act" @submit.prevent="submit" @pointerdown="hold"></div>`,
  props: { html: String },
  emits: ["act"],
  mounted() {
    this.fill();
  },
  watch: {
    html() {
      if (!this.held) this.fill();
    },
  },
  methods: {
    /** A button that is replaced between its press and its release would lose the click. */
    hold(event) {
      if (event.button || !event.target.closest("button, a, tr[data-act]")) return;
      const before = this.html;
      const listening = new AbortController();
      const release = () => {
        listening.abort();
        setTimeout(() => {
          this.held = false;
          if (this.html !== before) this.fill();
        });
      };
      this.held = true;
      for (const end of ["pointerup", "pointercancel", "contextmenu"]) addEventListener(end, release, { signal: listening.signal });
    },
    act(event) {
      const source = event.target.closest("[data-act]:not(form)");
      if (!source || this.filling) return;
      const holdsValue = source.matches("input, select");
      if (holdsValue !== (event.type === "change")) return;
      this.$emit("act", { act: [...JSON.parse(source.dataset.act), ...(holdsValue ? [source.value] : [])] });
    },
    submit({ target: form }) {
      const values = [...form.querySelectorAll("input")].map((input) => input.value.trim());
      this.$emit("act", { act: [...JSON.parse(form.dataset.act), ...values] });
      form.reset();
      form.elements[0].focus();
    },
    fill() {
      const all = (selector) => [...this.$el.querySelectorAll(selector)];
      const key = (element) => element.dataset.key ?? element.dataset.act;
      const focused = this.$el.contains(document.activeElement) && document.activeElement;
      const unfolded = all("details[open]").map(key);
      const height = this.$el.offsetHeight;
      all(".chart").forEach(Page.erase);
      this.filling = true; // taking out a field that is being typed in counts as its change
      this.$el.innerHTML = this.html;
      this.filling = false;
      // What is on its way keeps its room, so that the page does not jump.
      this.$el.style.minHeight = all(".pending").length ? `${height}px` : "";
      for (const each of all("details")) each.open = unfolded.includes(key(each));
      for (const each of all(".figure-data")) {
        Page.plot(each.previousElementSibling, JSON.parse(each.textContent));
        each.remove(); // or charts.js would draw it too, as it loads
      }
      const again = focused && all("[data-act], [data-key]").find((each) => key(each) === key(focused));
      if (!again) return;
      again.focus({ preventScroll: true });
      if (again.matches("input") && again.dataset.act === focused.dataset.act && focused.value !== focused.defaultValue) {
        again.value = focused.value;
        // A value that a script has set raises no change of its own.
        const commit = () => again.value !== again.defaultValue && again.dispatchEvent(new Event("change", { bubbles: true }));
        again.addEventListener("blur", commit);
        again.addEventListener("keydown", (event) => event.key === "Enter" && commit());
      }
    },
  },
};
