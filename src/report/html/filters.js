// A range of one column. Each end has a slider, and a field for an exact number.
class RangeFilter {
  static STEPS = 1000;

  constructor(column, onChange) {
    Object.assign(this, { column, onChange });
    this.ends = ["at least", "at most"].map((words, end) => {
      const [ariaLabel, home] = [`${column.name} ${words}`, end * RangeFilter.STEPS];
      const span = column.high - column.low;
      const field = element("input", { type: "number", step: "any", ariaLabel });
      field.placeholder = `${end ? "≤" : "≥"} ${column.show(end ? column.high : column.low)}`;
      const slider = element("input", { type: "range", max: RangeFilter.STEPS, disabled: !(span > 0), ariaLabel });
      slider.value = home;
      slider.oninput = () => {
        const step = slider.valueAsNumber;
        field.value = step === home ? "" : column.show(column.low + (span * step) / RangeFilter.STEPS);
        onChange();
      };
      field.oninput = () => {
        this.moveSliders();
        onChange();
      };
      return { field, slider, home };
    });
    const inputs = ["field", "slider"].flatMap((part) => this.ends.map((end) => end[part]));
    this.element = element("div", {}, element("b", { title: heading(column) }, heading(column)), ...inputs);
  }

  limits() {
    return this.ends.map((end) => end.field.valueAsNumber);
  }

  moveSliders() {
    const { low, high } = this.column;
    for (const { field, slider, home } of this.ends) {
      slider.value = field.value === "" ? home : ((field.valueAsNumber - low) / (high - low)) * RangeFilter.STEPS;
    }
  }

  // An end that is NaN, or that leaves nothing out, is cleared.
  set([least, most]) {
    const { low, high, show } = this.column;
    [this.ends[0].field.value, this.ends[1].field.value] = [least > low ? show(least) : "", most < high ? show(most) : ""];
    this.moveSliders();
    this.onChange();
  }

  // A test for rows. A value that is shown as the limit itself meets it.
  test() {
    const [least, most] = this.limits();
    const { place, show } = this.column;
    if (Number.isNaN(least) && Number.isNaN(most)) return () => true;
    const within = (value) => !(value < least) && !(value > most);
    return (row) => row[place] !== null && (within(row[place]) || within(Number(show(row[place]))));
  }
}

