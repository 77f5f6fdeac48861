// The player: its controls, its full-screen mode and its links. It plays any of the films.

class Player {
  static PAUSE = 900; // milliseconds for which a step shows while playing

  constructor(films) {
    this.films = films;
    this.positions = {};
    this.timer = null;
    this.panel = byId("player");
    this.listen();
    this.choose("cspa");
  }

  get position() {
    return this.positions[this.name] ?? 0;
  }

  get isFull() {
    return this.panel.classList.contains("full");
  }

  choose(name) {
    this.pause();
    this.name = this.panel.dataset.film = name;
    this.film = this.films[name];
    for (const tab of this.panel.querySelectorAll("[data-plays]")) {
      tab.setAttribute("aria-pressed", tab.dataset.plays === name);
    }
    byId("step").max = this.film.last;
    this.film.stage.enter();
    this.go(this.position);
    this.fit();
  }

  listen() {
    const moves = {
      first: () => 0,
      earlier: () => this.film.stops.findLast((step) => step < this.position) ?? 0,
      back: () => this.position - 1,
      forward: () => this.position + 1,
      later: () => this.film.stops.find((step) => step > this.position) ?? this.film.last,
      last: () => this.film.last,
    };
    for (const [id, move] of Object.entries(moves)) byId(id).onclick = () => this.jump(move());
    byId("play").onclick = () => this.toggle();
    byId("step").oninput = (event) => {
      this.pause();
      this.go(event.target.valueAsNumber);
    };
    byId("step").onchange = () => this.writeLink();
    for (const tab of this.panel.querySelectorAll("[data-plays]")) {
      tab.onclick = () => {
        this.choose(tab.dataset.plays);
        this.writeLink();
      };
    }
    byId("coming").onclick = ({ target }) => {
      const item = target.closest("[data-at]");
      if (item) this.jump(Number(item.dataset.at));
    };
    byId("full").onclick = byId("present").onclick = () => this.present(!this.isFull);
    document.addEventListener("fullscreenchange", () => {
      if (!document.fullscreenElement && this.isFull) this.present(false);
    });
    addEventListener("resize", () => this.fit());
    addEventListener("hashchange", () => this.readLink());
    document.addEventListener("keydown", (event) => this.press(event, moves));
  }

  press(event, moves) {
    const inside = this.isFull || event.target.closest("#player");
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (!inside && event.target.matches("input, .scrolls")) return; // these use the arrows
    const move = {
      ArrowLeft: event.shiftKey ? moves.earlier : moves.back,
      ArrowRight: event.shiftKey ? moves.later : moves.forward,
      ...(inside && { Home: moves.first, End: moves.last }),
      ...(this.isFull && { PageUp: moves.back, PageDown: moves.forward }), // a lecturer's clicker
    }[event.key];
    if (move) this.jump(move());
    else if (event.key === " " && inside && !event.target.matches("button")) this.toggle();
    else if (event.key === "f") this.present(!this.isFull);
    else if (event.key === "Escape" && this.isFull) this.present(false);
    else return;
    event.preventDefault();
  }

  jump(position) {
    this.pause();
    this.go(position);
    this.writeLink();
  }

  toggle() {
    if (this.timer) return this.jump(this.position);
    if (this.position === this.film.last) this.go(0);
    byId("play").textContent = "Pause";
    this.timer = setInterval(() => {
      this.go(this.position + 1);
      if (this.position === this.film.last) this.jump(this.position);
    }, Player.PAUSE);
  }

  pause() {
    clearInterval(this.timer);
    this.timer = null;
    byId("play").textContent = "Play";
  }

  go(position) {
    this.positions[this.name] = Math.min(Math.max(position, 0), this.film.last);
    const shown = this.film.show(this.position);
    this.panel.dataset.verdict = shown.verdict ?? "";
    for (const id of ["progress", "running", "sentence"]) byId(id).textContent = shown[id];
    byId("sentence").title = shown.sentence;
    byId("step").value = this.position;
    byId("step").setAttribute("aria-valuetext", shown.progress);
    byId("coming-count").textContent = shown.heading;
    byId("ruled-out").textContent = shown.mistake?.why ?? "";
    fill(byId("close-up"), shown.closeUp);
    const item = ({ at, text, figure, kind = "" }) =>
      element("li", { class: kind, "data-at": at }, element("bdi", {}, text), " ", element("small", {}, figure));
    fill(byId("coming"), shown.coming.map(item));
  }

  /** Fill the window, and the screen too where the browser allows it. */
  present(wanted) {
    this.fillWindow(wanted);
    if (wanted) this.panel.requestFullscreen?.().catch(() => {});
    else if (document.fullscreenElement) document.exitFullscreen();
    this.writeLink();
  }

  fillWindow(wanted) {
    this.panel.classList.toggle("full", wanted);
    byId("full").textContent = wanted ? "Leave full screen" : "Full screen";
    this.fit();
    this.panel.focus({ preventScroll: true });
    if (!wanted) this.panel.scrollIntoView();
  }

  /** The rows get what the rest of the player leaves of the window. */
  fit() {
    const stage = this.film.stage;
    stage.fit(0, 0);
    const room = this.isFull
      ? byId("scene").getBoundingClientRect().bottom - byId("stage").getBoundingClientRect().top
      : Math.max(innerHeight - 80 - this.panel.offsetHeight, 260);
    stage.fit(room - 4, this.isFull ? innerHeight / 7 : tasks.length > 20 ? 27 : 48);
  }

  /** Such as `#step=18` for CSPA, or `#player=flow&step=3&full`. */
  readLink() {
    const link = new URLSearchParams(location.hash.slice(1));
    if (!["step", "player", "full"].some((key) => link.has(key))) return;
    this.choose(Object.hasOwn(this.films, link.get("player")) ? link.get("player") : "cspa");
    this.go(this.film.positionOf(Number.parseInt(link.get("step")) || 0));
    this.fillWindow(link.has("full") || this.isFull);
  }

  writeLink() {
    if (this.isWriting) return; // browsers allow only so many changes of address
    this.isWriting = true;
    queueMicrotask(() => {
      this.isWriting = false;
      const film = this.name === "cspa" ? "" : `player=${this.name}&`;
      const link = `#${film}step=${this.film.numberAt(this.position)}${this.isFull ? "&full" : ""}`;
      try {
        history.replaceState(null, "", link);
      } catch {
        // A page in a sandboxed frame has no address of its own.
      }
    });
  }
}
