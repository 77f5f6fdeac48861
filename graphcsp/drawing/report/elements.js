// Pieces that several panels are built from. Text only ever enters the page as text nodes.

const byId = (id) => document.getElementById(id);

function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

/** Replace the children of `parent`, however many there are. */
function fill(parent, children) {
  const fragment = new DocumentFragment();
  for (const child of children) fragment.append(child);
  parent.replaceChildren(fragment);
}

/** The style of the `k`-th crew, counted from 0. */
function colourOf(k) {
  const [colour, tint] = data.colours[k % data.colours.length];
  return `--crew:${colour};--tint:${tint}`;
}

const [[dawn], [dusk]] = [data.axis[0], data.axis.at(-1)];

/** Where a time lies along the axis, in percent. */
function along(minutes) {
  return (100 * (minutes - dawn)) / (dusk - dawn);
}

/** A mark from one time to another. Its label shows only where it fits. */
function mark(kind, from, to, label, attributes = {}) {
  const style = `left:${along(from)}%;width:${along(to) - along(from)}%`;
  return element("span", { class: kind, style, ...attributes }, element("bdi", {}, label));
}

function taskMark(task) {
  const { id, label, start, finish, details } = tasks[task];
  const title = `Task ${id}: ${details}`;
  return mark("task", start, finish, label, { title, "data-task": task });
}

function linkMark(link) {
  const title = `Arc ${describeArc(link)}${link.rest ? `, a break of ${link.rest} min` : ""}`;
  const [from, to] = [tasks[link.tail].finish, tasks[link.head].start];
  return mark(link.rest ? "link rest" : "link", from, to, link.cost, { title });
}

function drawAxis(track) {
  const tick = ([time, label]) => element("span", { style: `left:${along(time)}%` }, label);
  fill(track, data.axis.map(tick));
}
