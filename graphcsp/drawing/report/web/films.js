// The three films. Each has a `stage`, a `last` position, the `stops` that « and » go to, and
// `show(position)`, which draws on the stage and returns the words for the player.

const thousands = (number) => number.toLocaleString("en");
const range = (from, to) => Array.from({ length: Math.max(to - from, 0) }, (_, k) => from + k);
const COMING = 30; // steps that are listed ahead

class CspaFilm {
  static MOST_LINES = 300; // arcs to come, above which they are only listed

  constructor(steps, schedule) {
    Object.assign(this, { steps, links: schedule.links, costs: schedule.costs });
    this.last = steps.tail.length;
    this.stops = steps.contractions;
    this.mistakes = new Map(steps.mistakes.map((mistake) => [mistake.step, mistake]));
    this.linkMarks = new Map(this.links.map((link) => [link, linkMark(link)]));
    const paths = pathsOf(this.links);
    this.stage = new Stage(
      paths.map((path) => path.tasks),
      (row) => paths[row].links.map((link) => this.linkMarks.get(link)),
    );
    this.links.forEach((link, k) => {
      const isMistake = this.mistakes.has(this.numberAt(this.stops[k]));
      this.linkMarks.get(link).classList.toggle("mistake", isMistake);
    });
  }

  /** A page of a long run lacks the late refusals, so a step's number may exceed its position. */
  numberAt(position) {
    const late = this.steps.lateNumbers;
    return late[position - 1 - (this.last - late.length)] ?? position;
  }

  positionOf(number) {
    const late = this.steps.lateNumbers;
    const early = this.last - late.length;
    return number <= early ? number : early + late.filter((at) => at <= number).length;
  }

  stepAt(position) {
    if (!position) return null;
    const { tail, head, cost, why, texts } = this.steps;
    const k = position - 1;
    return { tail: tail[k], head: head[k], cost: texts[cost[k]], why: texts[why[k]] };
  }

  show(position) {
    const step = this.stepAt(position);
    const made = this.stops.findLastIndex((at) => at <= position) + 1;
    const verdict = !step ? "" : this.stops[made - 1] === position ? "contracted" : "refused";
    const links = this.links.slice(0, made);
    const [tails, heads] = ["tail", "head"].map((end) => new Set(links.map((link) => link[end])));
    const isOpen = ({ tail, head }) => !tails.has(tail) && !heads.has(head);
    const ahead = (most) => range(position + 1, Math.min(position + most, this.last) + 1);
    const isFew = this.last - position <= CspaFilm.MOST_LINES;
    const open = isFew ? ahead(this.last).map((at) => this.stepAt(at)).filter(isOpen) : [];
    const mistake = this.mistakes.get(this.numberAt(position));

    this.links.forEach((link, k) => (this.linkMarks.get(link).hidden = k >= made));
    this.stage.markTasks(new Set([...tails, ...heads]), new Set(step && [step.tail, step.head]));
    this.stage.drawLines([
      ...open.map((arc) => ({ ...arc, kind: "coming" })),
      ...(mistake?.ruledOut ?? []).map(([tail, head]) => ({ tail, head, kind: "lost" })),
      ...(step ? [{ ...step, kind: "trial" }] : []),
    ]);
    const paths = tasks.length - made;
    const total = thousands(this.steps.total);
    return {
      verdict,
      mistake,
      progress: `Step ${thousands(this.numberAt(position))} of ${total} · ${counted(paths, "path")}`,
      running: `cost ${this.costs[paths]}`,
      sentence: step
        ? `Arc ${describeArc(step)} is ${verdict}: ${step.why}.`
        : "Every task begins as a path of its own. The arcs are tried from the cheapest up.",
      closeUp: step ? this.closeUp(step, verdict, made, mistake) : [],
      heading: `Arcs to come: ${thousands(this.steps.total - this.numberAt(position))}`,
      coming: ahead(COMING).map((at) => {
        const arc = this.stepAt(at);
        const text = `${tasks[arc.tail].label} → ${tasks[arc.head].label}`;
        return { at, text, figure: arc.cost, kind: isOpen(arc) ? "" : "spent" };
      }),
    };
  }

  /** The two paths that the arc would join, task by task, as they were before the step. */
  closeUp(step, verdict, made, mistake) {
    const paths = pathsOf(this.links.slice(0, made - (verdict === "contracted")));
    const chain = (end) =>
      this.stage.chain(paths.find((path) => path.tasks.includes(end)).tasks, [end]);
    const said = element("b", {}, `${verdict === "contracted" ? "✓" : "✗"} ${verdict}`);
    const flag = mistake ? [element("b", { class: "fault" }, `⚠ a mistake: ${mistake.regret}`)] : [];
    return [chain(step.tail), said, chain(step.head), ...flag];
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

/** A film whose steps come with their words. */
class ToldFilm {
  constructor(steps) {
    this.steps = steps;
    this.last = steps.length - 1;
    this.stops = range(1, steps.length);
  }

  numberAt = (position) => position;
  positionOf = (number) => number;

  told(position, describe) {
    const { cost, words } = this.steps[position];
    const ahead = range(position + 1, Math.min(position + COMING, this.last) + 1);
    const coming = ahead.map((at) => ({ at, text: describe(at), figure: this.steps[at].cost }));
    return { running: cost, sentence: words, coming };
  }
}

class FlowFilm extends ToldFilm {
  constructor({ steps }) {
    super(steps);
    this.stage = new Stage(pathsOf(this.linksAt(this.last)).map((path) => path.tasks));
    this.stops = this.stops.filter((at) => steps[at].takes.length > 1);
  }

  linksAt(position) {
    const successors = new Map(this.steps.slice(0, position + 1).flatMap((step) => step.takes));
    return Array.from(successors, ([tail, head]) => ({ tail, head }));
  }

  show(position) {
    const taken = this.steps[position].takes.map(([tail, head]) => ({ tail, head }));
    const moved = new Set(taken.map((link) => link.tail));
    const before = this.linksAt(position - 1);
    const ends = (links) => new Set(links.flatMap((link) => [link.tail, link.head]));
    this.stage.markTasks(ends([...before, ...taken]), ends(taken));
    this.stage.drawLines([
      ...before.map((link) => ({ ...link, kind: moved.has(link.tail) ? "lost" : "held" })),
      ...taken.map((link) => ({ ...link, kind: "trial" })),
    ]);
    const paths = (at) => counted(tasks.length - at, "path");
    const pair = ({ tail, head }) => this.stage.chain([tail, head]);
    return {
      ...this.told(position, paths),
      progress: `Step ${thousands(position)} of ${thousands(this.last)} · ${paths(position)}`,
      closeUp: taken.length ? [element("b", {}, "✓ taken"), ...taken.map(pair)] : [],
      heading: `Augmenting paths to come: ${thousands(this.last - position)}`,
    };
  }
}

class ColumnFilm extends ToldFilm {
  constructor({ steps, rows }) {
    super(steps);
    this.stage = new Stage(rows);
    this.stops = this.stops.filter((at) => steps[at].cost !== steps[at - 1].cost);
  }

  show(position) {
    const { arcs, entering, columns } = this.steps[position];
    const along = (path, kind) => path.slice(1).map((head, k) => ({ tail: path[k], head, kind }));
    const [best = [], ...others] = entering;
    this.stage.markTasks(new Set(tasks.keys()), new Set(best));
    this.stage.drawLines([
      ...arcs.map(([tail, head, share]) => ({ tail, head, share, kind: share < 1 ? "part" : "held" })),
      ...others.flatMap((path) => along(path, "entering")),
      ...along(best, "trial"),
    ]);
    const held = `${thousands(columns)} ${columns === 1 ? "duty" : "duties"} in the master`;
    return {
      ...this.told(position, (at) => `round ${at}`),
      progress: `Round ${position} of ${this.last} · ${held}`,
      closeUp: best.length ? [element("b", {}, "✓ enters"), this.stage.chain(best)] : [],
      heading: `Rounds to come: ${this.last - position}`,
    };
  }
}
