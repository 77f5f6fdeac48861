// The panels that show the chosen schedule: the cut arcs, the timeline and the duty table.

function showCrewCount(crews, cuts) {
  for (const cell of document.querySelectorAll("[data-curve]")) {
    cell.textContent = data.curves[cell.dataset.curve][crews] ?? "not reached";
  }
  byId("at-crews").textContent = counted(crews, "crew");
  byId("cut-count").textContent = cuts.length
    ? `CSPA cuts its ${cuts.length === 1 ? "dearest arc" : `${cuts.length} dearest arcs`}:`
    : "This is the fewest that CSPA reaches, so no arc is cut. Raise the crew count to cut some.";
  const item = (link) =>
    element("li", { "data-task": `${link.tail} ${link.head}` }, describeArc(link));
  fill(byId("cuts"), cuts.map(item));
}

function showSchedule(method, duties, cuts) {
  const illegal = duties.filter((duty) => duty.faults.length).length;
  const faults = method.faults ?? []; // of the schedule as a whole
  const legality = illegal ? `${illegal} illegal` : faults.length ? "illegal" : "all legal";
  const summary = duties.length
    ? `${counted(duties.length, "crew")}, cost ${method.costs[duties.length]}, ${legality}.`
    : ["no schedule.", ...method.notes].join(" ");
  for (const line of document.querySelectorAll(".chosen")) {
    line.textContent = [`${method.title}: ${summary}`, ...faults].join(" ✗ ");
  }
  for (const panel of document.querySelectorAll(".scheduled")) panel.hidden = !duties.length;
  byId("key-cut").hidden = !cuts.length;
  byId("key-illegal").hidden = !illegal;
  byId("key-rest").hidden = !duties.some((duty) => duty.links.some((link) => link.rest));
  byId("key-signed").hidden = !duties.some(
    (duty) => duty.on < tasks[duty.tasks[0]].left || duty.off > tasks[duty.tasks.at(-1)].right,
  );
  const cutAfter = new Map(cuts.map((link) => [link.tail, link]));
  fill(
    byId("timeline-rows"),
    duties.map((duty) => timelineRow(duty, cutAfter)),
  );
  fill(byId("duty-rows"), duties.map(tableRow));
}

function crewRow(duty, ...cells) {
  const name = `Crew ${duty.name}${duty.faults.length ? ", illegal" : ""}`;
  const button = element("button", { "aria-label": name, "aria-pressed": false, value: duty.name }, duty.name);
  if (duty.faults.length) button.append(element("b", { class: "fault" }, " ✗"));
  return element(
    "tr",
    { "data-task": duty.tasks.join(" "), style: duty.style },
    element("th", { scope: "row", title: [name, ...duty.faults].join("\n") }, button),
    ...cells,
  );
}

function timelineRow(duty, cutAfter) {
  const cells = Object.fromEntries(data.columns.map((name, k) => [name, duty.cells[k]]));
  const [signOn, signOff] = [cells["Sign-on"], cells["Sign-off"]];
  const [first, last] = [tasks[duty.tasks[0]], tasks[duty.tasks.at(-1)]];
  const track = element("div", { class: duty.faults.length ? "track illegal" : "track" });
  if (duty.on < first.left) {
    track.append(mark("signed", duty.on, first.left, "", { title: `Sign-on ${signOn}` }));
  }
  if (duty.off > last.right) {
    track.append(mark("signed", last.right, duty.off, "", { title: `Sign-off ${signOff}` }));
  }
  track.append(...duty.links.map(linkMark), ...duty.tasks.map(taskMark));
  const cut = cutAfter.get(duty.tasks.at(-1));
  if (cut) {
    const title = `Arc ${describeArc(cut)} is cut`;
    track.append(mark("severed", duty.off, 100, `✂ to ${tasks[cut.head].label}`, { title }));
  }
  const numbers = data.timelineColumns.map((name) => numberCell(cells[name]));
  const pay = data.hasPay ? [element("td", { class: "pay" }, duty.pay ?? "")] : [];
  return crewRow(duty, element("td", {}, track), ...numbers, ...pay);
}

function tableRow(duty) {
  const list = element("ol", { class: "sequence" });
  duty.tasks.forEach((task, k) => {
    const { id, details } = tasks[task];
    list.append(element("li", {}, element("bdi", {}, id), " ", element("small", {}, details)));
    const rest = duty.links[k]?.rest;
    if (rest) list.append(element("li", { class: "pause" }, rest));
  });
  const faults = duty.faults.map((fault) => element("p", { class: "fault" }, `✗ ${fault}`));
  const pay = duty.pay ? [element("p", { class: "pay" }, duty.pay)] : [];
  return crewRow(duty, element("td", {}, list, ...pay, ...faults), ...duty.cells.map(numberCell));
}

function numberCell(text) {
  return element("td", { class: "number" }, text);
}
