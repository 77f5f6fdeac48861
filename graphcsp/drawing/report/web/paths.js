// The report's data, and the paths that a list of links forms. Tasks are positions in `tasks`.

const data = JSON.parse(document.getElementById("data").textContent);
const tasks = data.tasks;

/** The paths that `links` form, in order of their starts, which is how crews are numbered. */
function pathsOf(links) {
  const linkFrom = new Map(links.map((link) => [link.tail, link]));
  const followers = new Set(links.map((link) => link.head));
  return [...tasks.keys()]
    .filter((task) => !followers.has(task))
    .sort((a, b) => (data.timed && tasks[a].left - tasks[b].left) || a - b)
    .map((first) => {
      const path = { tasks: [first], links: [] };
      for (let link = linkFrom.get(first); link; link = linkFrom.get(link.head)) {
        path.links.push(link);
        path.tasks.push(link.head);
      }
      return path;
    });
}

/** The duties that CSPA's first `count` links form, with their measures. */
function dutiesOf(schedule, count) {
  return pathsOf(schedule.links.slice(0, count)).map((path, k) => ({
    name: `${k + 1}`,
    ...path,
    ...schedule.measures[`${path.tasks[0]},${path.tasks.at(-1)}`],
  }));
}

function describeArc({ tail, head, cost }) {
  return `${tasks[tail].id} → ${tasks[head].id} (cost ${cost})`;
}

function counted(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}
