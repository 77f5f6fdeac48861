// The controls, and the highlight that follows a crew through every panel.

const cspa = data.methods.cspa;
const films = { cspa: new CspaFilm(data.steps, cspa) };
if (data.films.flow.steps) films.flow = new FlowFilm(data.films.flow);
if (data.films.columns.steps) films.columns = new ColumnFilm(data.films.columns);
const player = new Player(films);
let duties = [];
let pinned = null;

function update() {
  const method = data.methods[document.querySelector("[name=method]:checked").value];
  const crews = byId("crews").valueAsNumber;
  const kept = tasks.length - crews;
  const cuts = cspa.links.slice(kept).reverse();
  duties = method === cspa ? dutiesOf(cspa, kept) : method.duties;
  for (const [k, duty] of duties.entries()) {
    // The pieces of a path that is cut keep the colour that it has in the player.
    duty.style = colourOf(method === cspa ? films.cspa.stage.rowOf.get(duty.tasks[0]) : k);
  }
  pinned = null;
  showCrewCount(crews, cuts);
  showSchedule(method, duties, method === cspa ? cuts : []);
  films.cspa.markCuts(cuts);
  highlight(null);
}

/** Only CSPA has a schedule for every crew count, so choosing a count chooses CSPA. */
function chooseCrews(event) {
  if (!event.target.checkValidity()) return;
  byId("crews").value = byId("crews-number").value = event.target.valueAsNumber;
  document.querySelector("[name=method][value=cspa]").checked = true;
  update();
}

// Whatever stands for tasks lists them in `data-task`. A crew is known by any of its tasks.
const tasksOf = (part) => part.dataset.task.split(" ").map(Number);

function dutyAt(target) {
  const part = target.closest("[data-task]");
  const task = part && tasksOf(part)[0];
  return duties.find((duty) => duty.tasks.includes(task));
}

function highlight(duty) {
  const own = new Set(duty?.tasks);
  for (const part of document.querySelectorAll("[data-task]")) {
    part.classList.toggle("lit", own.size > 0 && tasksOf(part).some((task) => own.has(task)));
  }
  byId("stage").classList.toggle("singled", own.size > 0);
}

function pin(duty) {
  pinned = duty === pinned ? null : duty;
  for (const button of document.querySelectorAll("tr[data-task] button")) {
    button.setAttribute("aria-pressed", button.value === pinned?.name);
  }
  highlight(pinned);
}

for (const type of ["pointerover", "focusin"]) {
  document.addEventListener(type, (event) => highlight(dutyAt(event.target) ?? pinned));
}
document.addEventListener("click", (event) => {
  const duty = dutyAt(event.target);
  if (duty) pin(duty);
});
document.addEventListener("keydown", (event) => event.key === "Escape" && pin(null));
byId("methods").onchange = update;
byId("crews").oninput = byId("crews-number").oninput = chooseCrews;
byId("crews-number").onchange = () => (byId("crews-number").value = byId("crews").value);

document.querySelectorAll(".axis").forEach(drawAxis);
update();
player.fit();
player.readLink();
