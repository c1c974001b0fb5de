// HTML from the server, already escaped. New HTML keeps the focus, the typing and what is unfolded.
export default {
  template: `<div @click="act" @change="act" @input="mark($event.target)" @submit.prevent="submit" @focusout="leave" @pointerdown="hold"></div>`,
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
    mark(input) {
      if (input.matches("input[data-act], form input")) input.classList.toggle("typed", input.value !== input.defaultValue);
    },
    /** A pair that is filled in counts once it is left, as any other field does. */
    leave({ target: { form }, relatedTarget }) {
      if (form && !this.filling && !form.contains(relatedTarget) && document.hasFocus() && form.checkValidity()) this.send(form);
    },
    act(event) {
      const source = event.target.closest("[data-act]:not(form)");
      if (!source || this.filling) return;
      const holdsValue = source.matches("input, select");
      if (holdsValue !== (event.type === "change")) return;
      source.classList.remove("typed");
      this.$emit("act", { act: [...JSON.parse(source.dataset.act), ...(holdsValue ? [source.value] : [])] });
    },
    send(form) {
      const inputs = [...form.querySelectorAll("input")];
      const values = inputs.map((input) => input.value.trim());
      this.$emit("act", { act: [...JSON.parse(form.dataset.act), ...values] });
      form.reset();
      inputs.forEach(this.mark);
    },
    submit({ target: form }) {
      this.send(form);
      form.elements[0].focus();
    },
    fill() {
      const all = (selector) => [...this.$el.querySelectorAll(selector)];
      const key = (element) => element.dataset.key ?? element.dataset.act;
      const focused = this.$el.contains(document.activeElement) && document.activeElement;
      const unfolded = all("details[open]").map(key);
      const height = this.$el.offsetHeight;
      const scrolled = all(".series").map((each) => each.scrollLeft);
      const selected = () => all(".series .chip.selected")[0];
      const was = selected()?.dataset.act;
      all(".chart").forEach(Page.erase);
      this.filling = true; // taking out a field that is being typed in counts as its change
      this.$el.innerHTML = this.html;
      this.filling = false;
      all(".series").forEach((each, place) => (each.scrollLeft = scrolled[place] ?? 0));
      if (selected()?.dataset.act !== was) selected()?.scrollIntoView({ block: "nearest", inline: "nearest" });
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
        this.mark(again);
        // A value that a script has set raises no change of its own.
        const commit = () => again.value !== again.defaultValue && again.dispatchEvent(new Event("change", { bubbles: true }));
        again.addEventListener("blur", commit);
        again.addEventListener("keydown", (event) => event.key === "Enter" && commit());
      }
    },
  },
};
