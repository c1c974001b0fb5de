// A chart that is redrawn in place, and says which design was clicked.
export default {
  template: `<div class="plot"><div ref="chart" class="chart"></div></div>`,
  props: { figure: String },
  emits: ["pick"],
  mounted() {
    Page.library();
    this.draw();
  },
  watch: {
    figure() {
      this.draw();
    },
  },
  methods: {
    draw() {
      const figure = JSON.parse(this.figure);
      if (figure) Page.plot(this.$refs.chart, figure, (which) => this.$emit("pick", which));
    },
  },
};
