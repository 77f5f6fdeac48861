// The stage of the players: tasks in fixed rows, so that nothing moves, and lines between them.

const SVG = "http://www.w3.org/2000/svg";

class Stage {
  /** `rows` are lists of tasks, and `linkMarks(row)` gives what lies between them. */
  constructor(rows, linkMarks = () => []) {
    this.count = rows.length;
    this.rowOf = new Map(rows.flatMap((row, k) => row.map((task) => [task, k])));
    this.taskMarks = tasks.map((_, task) => taskMark(task));
    // The size of text, in percent of the axis, at which most ids fit their tasks.
    const rooms = tasks.map(({ left, right, label }) => (right - left) / (0.7 * label.length));
    this.usualRoom = rooms.sort((a, b) => a - b)[Math.floor(rooms.length / 6)];
    this.tracks = rows.map((row, k) =>
      element(
        "div",
        { class: "track", style: colourOf(k) },
        ...linkMarks(k),
        ...row.map((task) => this.taskMarks[task]),
      ),
    );
  }

  enter() {
    fill(byId("stage-rows"), this.tracks);
    byId("stage").classList.toggle("short", tasks.every((task) => task.label.length < 3));
  }

  /** Give the rows the height that the window has left. */
  fit(room, largest) {
    const height = Math.min(Math.max(room / this.count, 0.2), largest);
    byId("stage").style.setProperty("--row", `${height}px`);
    byId("stage").classList.toggle("dense", height < 13);
    const pixels = (this.usualRoom * byId("stage").clientWidth) / 100;
    byId("stage").style.setProperty("--label", `${pixels}px`);
  }

  markTasks(joined, tested) {
    this.taskMarks.forEach((mark, task) => {
      mark.classList.toggle("alone", !joined.has(task));
      mark.classList.toggle("tested", tested.has(task));
    });
  }

  /** Each line has a `tail`, a `head`, a `kind` and perhaps a `share`. Later ones lie on top. */
  drawLines(lines) {
    const down = (task) => (100 * (this.rowOf.get(task) + 0.5)) / this.count;
    const line = ({ tail, head, kind, share }) => {
      const made = document.createElementNS(SVG, "line");
      const ends = { x1: tasks[tail].right, y1: down(tail), x2: tasks[head].left, y2: down(head) };
      for (const [name, value] of Object.entries(ends)) made.setAttribute(name, `${value}%`);
      made.setAttribute("class", kind);
      if (share) made.style.setProperty("--share", share);
      return made;
    };
    const withHalo = (arc) => (arc.kind === "trial" ? [{ ...arc, kind: "halo" }, arc] : [arc]);
    fill(byId("lines"), lines.flatMap(withHalo).map(line));
  }

  /** Tasks as a chain of boxes, for the close-up. */
  chain(path, tested = []) {
    const box = (task) =>
      element(
        "li",
        { class: tested.includes(task) ? "tested" : "", "data-task": task },
        tasks[task].label,
      );
    return element("ol", { style: colourOf(this.rowOf.get(path[0])) }, ...path.map(box));
  }
}
