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

/** A mark between two places, in percent along the axis. Its label shows only where it fits. */
function mark(kind, from, to, label, attributes = {}) {
  const style = `left:${from}%;width:${Math.max(to - from, 0)}%`;
  return element("span", { class: kind, style, ...attributes }, element("bdi", {}, label));
}

function taskMark(task) {
  const { id, label, left, right, details } = tasks[task];
  const title = `Task ${id}${details && `: ${details}`}`;
  return mark("task", left, right, label, { title, "data-task": task });
}

function linkMark(link) {
  const title = `Arc ${describeArc(link)}${link.rest ? `, ${link.rest}` : ""}`;
  const [from, to] = [tasks[link.tail].right, tasks[link.head].left];
  return mark(link.rest ? "link rest" : "link", from, to, link.cost, { title });
}

function drawAxis(track) {
  const tick = ([place, label]) => element("span", { style: `left:${place}%` }, label);
  fill(track, data.axis.map(tick));
}
