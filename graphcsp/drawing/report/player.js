// The player. It has a row for each path that CSPA ends with, so nothing moves from step to step.

class Player {
  static PAUSE = 900; // milliseconds for which a step shows while playing

  constructor(steps, links) {
    this.steps = steps;
    this.links = links;
    this.last = steps.tail.length;
    this.position = 0;
    this.timer = null;
    this.drawRows();
    this.listen();
    this.go(0);
  }

  drawRows() {
    const paths = pathsOf(this.links);
    this.rowOf = new Map(paths.flatMap((path, row) => path.tasks.map((task) => [task, row])));
    this.rows = paths.length;
    this.taskMarks = tasks.map((_, task) => taskMark(task));
    this.linkMarks = new Map(this.links.map((link) => [link, linkMark(link)]));
    const track = (path, row) =>
      element(
        "div",
        { class: "track", style: colourOf(row) },
        ...path.links.map((link) => this.linkMarks.get(link)),
        ...path.tasks.map((task) => this.taskMarks[task]),
      );
    fill(byId("stage-rows"), paths.map(track));
    const height = Math.min(Math.max(460 / this.rows, 2), tasks.length > 20 ? 27 : 48);
    byId("stage").style.setProperty("--row", `${height}px`);
    byId("stage").classList.toggle("dense", height < 14);
  }

  listen() {
    const contractions = this.steps.contractions;
    const moves = {
      first: () => 0,
      earlier: () => contractions.findLast((step) => step < this.position) ?? 0,
      back: () => this.position - 1,
      forward: () => this.position + 1,
      later: () => contractions.find((step) => step > this.position) ?? this.last,
      last: () => this.last,
    };
    const jump = (position) => {
      this.pause();
      this.go(position);
    };
    for (const [id, move] of Object.entries(moves)) byId(id).onclick = () => jump(move());
    byId("play").onclick = () => this.toggle();
    byId("step").max = this.last;
    byId("step").oninput = (event) => jump(event.target.valueAsNumber);

    document.addEventListener("keydown", (event) => {
      const inside = event.target.closest("#player");
      if (event.ctrlKey || event.metaKey || event.altKey) return;
      if (!inside && event.target.matches("input, .scrolls")) return; // these use the arrows
      const move = {
        ArrowLeft: event.shiftKey ? moves.earlier : moves.back,
        ArrowRight: event.shiftKey ? moves.later : moves.forward,
        ...(inside && { Home: moves.first, End: moves.last }),
      }[event.key];
      if (move) jump(move());
      else if (event.key === " " && inside && !event.target.matches("button")) this.toggle();
      else return;
      event.preventDefault();
    });
  }

  toggle() {
    if (this.timer) return this.pause();
    if (this.position === this.last) this.go(0);
    byId("play").textContent = "Pause";
    this.timer = setInterval(() => {
      this.go(this.position + 1);
      if (this.position === this.last) this.pause();
    }, Player.PAUSE);
  }

  pause() {
    clearInterval(this.timer);
    this.timer = null;
    byId("play").textContent = "Play";
  }

  /** Show the paths after `position` of the steps that the page holds. */
  go(position) {
    this.position = Math.min(Math.max(position, 0), this.last);
    const step = this.stepAt(this.position);
    const made = this.steps.contractions.findLastIndex((at) => at <= this.position) + 1;
    const joined = new Set(this.links.slice(0, made).flatMap((link) => [link.tail, link.head]));
    this.links.forEach((link, k) => (this.linkMarks.get(link).hidden = k >= made));
    this.taskMarks.forEach((mark, task) => {
      mark.classList.toggle("alone", !joined.has(task));
      mark.classList.toggle("tested", task === step?.tail || task === step?.head);
    });
    byId("player").dataset.verdict = step?.verdict ?? "";
    this.tell(step, tasks.length - made);
    this.drawArc(step);
    this.drawCloseUp(step, this.links.slice(0, made - (step?.verdict === "contracted")));
  }

  stepAt(position) {
    if (!position) return null;
    const { tail, head, cost, why, texts, contractions, lateNumbers } = this.steps;
    const k = position - 1;
    return {
      number: lateNumbers[k - (this.last - lateNumbers.length)] ?? position,
      tail: tail[k],
      head: head[k],
      cost: texts[cost[k]],
      why: texts[why[k]],
      verdict: contractions.includes(position) ? "contracted" : "refused",
    };
  }

  tell(step, paths) {
    const [number, total] = [step?.number ?? 0, this.steps.total].map((n) =>
      n.toLocaleString("en"),
    );
    byId("step").value = this.position;
    byId("step").setAttribute("aria-valuetext", `step ${number} of ${total}`);
    byId("progress").textContent = `Step ${number} of ${total} · ${counted(paths, "path")}`;
    byId("sentence").textContent = step
      ? `Arc ${describeArc(step)} is ${step.verdict}: ${step.why}.`
      : "Every task begins as a path of its own. The arcs are tried from the cheapest up.";
  }

  drawArc(step) {
    if (!step) return;
    const down = (task) => (100 * (this.rowOf.get(task) + 0.5)) / this.rows;
    const ends = {
      x1: along(tasks[step.tail].finish),
      y1: down(step.tail),
      x2: along(tasks[step.head].start),
      y2: down(step.head),
    };
    for (const line of byId("arc").querySelectorAll("line")) {
      for (const [name, value] of Object.entries(ends)) line.setAttribute(name, `${value}%`);
    }
  }

  /** The two paths that the arc would join, task by task, as `links` left them. */
  drawCloseUp(step, links) {
    if (!step) return fill(byId("close-up"), []);
    const paths = pathsOf(links);
    const chain = (end) => {
      const path = paths.find((path) => path.tasks.includes(end));
      const box = (task) =>
        element(
          "li",
          { class: task === end ? "tested" : "", "data-task": task },
          tasks[task].label,
        );
      return element("ol", { style: colourOf(this.rowOf.get(end)) }, ...path.tasks.map(box));
    };
    const verdict = `${step.verdict === "contracted" ? "✓" : "✗"} ${step.verdict}`;
    fill(byId("close-up"), [chain(step.tail), element("b", {}, verdict), chain(step.head)]);
  }

  markCuts(cuts) {
    const cut = new Set(cuts);
    for (const [link, mark] of this.linkMarks) {
      mark.classList.toggle("cut", cut.has(link));
      mark.firstChild.textContent = cut.has(link) ? "✂" : link.cost;
    }
    byId("key-cut-later").hidden = !cuts.length;
  }
}
